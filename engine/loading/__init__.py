"""From files to a Stock: a reader, then what must be inferred or recomputed."""
