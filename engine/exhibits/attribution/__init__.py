"""The exhibits of `explain` and `sensitivity`."""
