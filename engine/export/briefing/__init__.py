"""The briefing: what goes on the record, and the files that it is written to."""
