"""Sending a job to a cluster through the Ray Jobs API."""
