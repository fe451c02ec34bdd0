"""Sharing a change, or a variance, among groups of inputs."""
