"""One worker: a Ray actor, and the sandbox process in which it runs tasks."""
