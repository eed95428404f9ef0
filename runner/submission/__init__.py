"""Sending a job to a cluster, through the Ray Jobs API or to SLURM."""
