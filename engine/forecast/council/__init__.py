"""Catch advice under the rules of fishery councils."""
