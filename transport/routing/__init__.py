"""Who hears whom among the nodes of a protocol, and how their calls are combined on the way."""
