"""The two halves of the page on strategies."""
