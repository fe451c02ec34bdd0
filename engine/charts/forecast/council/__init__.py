"""Charts and tables of catch advice."""
