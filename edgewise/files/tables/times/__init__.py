"""From the time columns of a table to each row's release, deadline and duration in whole ticks."""
