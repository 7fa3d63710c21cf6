"""The search for a better schedule: simulated annealing that the prices guide."""
