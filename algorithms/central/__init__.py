"""The central algorithms, which see the whole problem in one process: `sequential`, `greedy` and `exact`."""
