"""Runs a protocol at every node of a graph. The scheduler is its first user."""
