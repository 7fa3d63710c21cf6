"""Rounds and messages: channels, the barrier clock, combiners, faults and MPI. Knows nothing of scheduling."""
