"""Rows as our tables."""
