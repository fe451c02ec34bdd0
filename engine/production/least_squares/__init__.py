"""Schaefer, Fox and Pella-Tomlinson models, fitted by least squares."""
