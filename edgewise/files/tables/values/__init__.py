"""From one cell to the number, duration or time that it holds."""
