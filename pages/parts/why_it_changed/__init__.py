"""Parts of the page Why it changed."""
