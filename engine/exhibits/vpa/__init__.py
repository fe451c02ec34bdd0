"""The exhibits of `vpa`."""
