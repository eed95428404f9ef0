"""What a process knows of itself: its release, its environment, secrets, CPUs and memory."""
