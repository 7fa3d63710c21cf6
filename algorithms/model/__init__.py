"""The problem, its table of instances, running totals over that table, and the certificate."""
