"""What one process keeps for its processors: their inputs, their alarms, and the sums of their broadcasts."""
