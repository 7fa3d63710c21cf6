"""The phases, each in one place: its messages, the processor's rule, who need wake, and the controller's loop."""
