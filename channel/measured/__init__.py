"""Gains from files: between a base station and its users, or between the nodes of a network."""
