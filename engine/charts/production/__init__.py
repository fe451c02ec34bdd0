"""The charts and tables of `engine.production`'s results."""
