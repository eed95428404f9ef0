"""Reaching Ray: a private local one, a running cluster, or its Jobs API."""
