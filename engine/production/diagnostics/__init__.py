"""What the data say before any model is fitted."""
