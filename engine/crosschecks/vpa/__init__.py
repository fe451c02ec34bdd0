"""Virtual population analysis, after Pelletier (1990)."""
