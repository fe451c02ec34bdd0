"""The exhibits of `diagnose`, `fit` and `replacement_yield`."""
