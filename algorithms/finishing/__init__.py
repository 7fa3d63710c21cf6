"""The central work around the default run: a shortlist before the agents, and the choice of how to polish."""
