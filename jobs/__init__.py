"""Bundled job specs: the quick start, the experiments of the papers, and the benchmarks."""
