"""Charts and tables of results, described once and drawn on screen or on paper."""
