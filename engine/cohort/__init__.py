"""Virtual population analysis and its derivatives."""
