"""Stored rows as they are: selected, queried, loaded, or one at a time."""
