from engine.readers.reading import Format

SPM = Format(name="spm", read=lambda sources, options, reading: None)
