"""Parts of the page Production diagnostics."""
