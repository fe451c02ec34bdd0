"""The charts and tables of `engine.forecast`'s results."""
