"""A result, and the run that led to it, as one web page that needs no network."""

from edgewise.report.page import write_report
from edgewise.report.recording import Recording

__all__ = ["Recording", "write_report"]
