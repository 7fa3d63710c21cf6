"""Sharing a run among MPI ranks, and starting such ranks on this machine."""
