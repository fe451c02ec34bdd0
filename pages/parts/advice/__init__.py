"""The parts of the page of catch advice."""
