"""Projections, future recruitment, council rules and rebuilding."""
