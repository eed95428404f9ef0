"""All that reads a store: rows, their statistics, and the summary and report of those."""
