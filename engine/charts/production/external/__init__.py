"""Charts and tables of external surplus production."""
