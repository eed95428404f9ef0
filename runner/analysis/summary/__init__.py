"""The statistics as a DataFrame, as tables and in words."""
