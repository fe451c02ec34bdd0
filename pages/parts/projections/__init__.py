"""Parts of the page of projections."""
