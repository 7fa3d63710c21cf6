"""Fault plans, the simulated network that they strike, and the two ways of running rounds over it."""
