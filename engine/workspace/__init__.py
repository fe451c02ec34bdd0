"""All that a user has, how it changes, and how it is kept."""
