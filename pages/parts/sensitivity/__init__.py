"""Parts of the page Sensitivity."""
