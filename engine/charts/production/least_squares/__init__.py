"""Charts of the least-squares production fits."""
