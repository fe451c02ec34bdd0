"""The charts and tables of `engine.attribution`'s results."""
