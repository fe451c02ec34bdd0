"""Parts of single pages, a folder or a module for each page."""
