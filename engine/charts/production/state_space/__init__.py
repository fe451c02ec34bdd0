"""Charts and tables of the state-space model."""
