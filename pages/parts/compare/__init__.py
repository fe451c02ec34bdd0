"""The parts of the page of other runs."""
