from engine.readers.reading import Format

FLR = Format(name="flr", read=lambda sources, options, reading: None)
