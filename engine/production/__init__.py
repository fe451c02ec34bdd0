"""Surplus production: diagnostics, fits and replacement yield."""
