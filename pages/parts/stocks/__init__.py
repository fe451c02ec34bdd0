"""Parts of the page Stocks and data."""
