"""Charts of the production diagnostics."""
