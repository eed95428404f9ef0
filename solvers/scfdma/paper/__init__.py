"""The published methods, a file each, and the parts that only they use."""
