"""The figures and tables that a spec lists: checked before a run, and written after it."""
