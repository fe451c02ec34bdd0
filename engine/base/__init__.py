"""What every package needs, and nothing of fisheries."""
