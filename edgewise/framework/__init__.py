"""What every run shares at the front door: backends, fault plans, observers and workers."""
