"""What a process knows of itself: its release, its environment, its secrets and its CPUs."""
