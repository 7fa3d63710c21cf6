"""`solve`: its options, and the pipeline from the algorithm through the improvements to the result."""
