"""The processors, the phase controller, the phases that they run, and the framework under them."""
