"""One view of the page for each model."""
