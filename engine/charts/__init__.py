"""The toolkit: marks, their layout, and the two renderers."""
