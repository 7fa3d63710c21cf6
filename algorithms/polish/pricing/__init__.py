"""Prices that prove a bound, and a fractional schedule to round, from the linear relaxation."""
