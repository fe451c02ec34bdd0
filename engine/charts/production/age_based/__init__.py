"""Charts and tables of age-based MSY."""
