"""Runs the benchmark jobs, and prints the figures of docs/benchmarks.md."""
