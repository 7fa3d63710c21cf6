"""The version of edgewise. The build reads it from here."""

__version__ = "0.1.0"
"""The version of edgewise, which results and traces record."""
