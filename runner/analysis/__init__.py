"""All that reads a store: frames, summaries, queries, reports and pictures."""
