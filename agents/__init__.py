"""The processor actor, the phase controller, and the boards that a process keeps for its processors."""
