"""`python -m wavebound.runner` is the `wavebound` command."""

from .cli import main

main()
