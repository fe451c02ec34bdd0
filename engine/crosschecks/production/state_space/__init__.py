"""The Bayesian state-space production model."""
