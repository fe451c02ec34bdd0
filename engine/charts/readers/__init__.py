"""The charts and tables of `engine.readers`'s results."""
