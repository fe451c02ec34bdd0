"""Parts of the page Reference points."""
