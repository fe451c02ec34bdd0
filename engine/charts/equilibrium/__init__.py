"""The charts and tables of `engine.equilibrium`'s results."""
