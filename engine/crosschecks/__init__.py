"""Simpler methods, to hold an assessment against."""
