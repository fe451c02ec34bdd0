"""The exhibits of `advice` and `project`."""
