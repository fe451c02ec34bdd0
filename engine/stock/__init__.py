"""The stock: its tables and settings, their validation, and edits to them."""
