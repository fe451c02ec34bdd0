from engine.readers.reading import Format

BAM = Format(name="bam", read=lambda sources, options, reading: None)
