"""Bytes to tables and warnings, and nothing more."""
