"""All that times anything: `python -m wavebound.jobs.benchmarks` prints the manual's figures."""
