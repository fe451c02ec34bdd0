"""The charts and tables of `engine.cohort`'s results."""
