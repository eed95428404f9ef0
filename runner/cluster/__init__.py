"""Reaching Ray: a private one on this machine, or a cluster that is running."""
