"""Parts of the page of the VPA."""
