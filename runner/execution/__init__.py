"""Running tasks: in a sandbox process, under a Ray actor, fed by the driver."""
