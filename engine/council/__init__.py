"""Councils' rules, and the verbs that run the simulator under them."""
