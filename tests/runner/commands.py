"""Running the command line as a user does, and small jobs to run."""

import json
import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pandas as pd
import psutil
import pytest

from wavebound.runner.cli import main

COMMAND = [sys.executable, "-m", "wavebound.runner"]

WHOLE_SLOT = """
def schedule(instance, rng, spare=0):
    last = instance.subcarriers - 1 - spare
    blocks = [dict(user=user, slot=user, first=0, last=last) for user in range(instance.users)]
    return {"blocks": blocks}
"""
"""A feasible heuristic for `tiny_job`: each user has a slot to itself."""


def tiny_job(**changes):
    scenario = {"users": 2, "subcarriers": 4, "slots": 2, "demand_bits": 50, "extra_gain_db": 90}
    return {"name": "tiny", "problem": "scfdma", "scenario": scenario, "samples": 2} | changes


def write_job(folder, code=WHOLE_SLOT, **changes):
    (folder / "mine.py").write_text(code)
    path = folder / "job.json"
    path.write_text(json.dumps(tiny_job(**{"solvers": ["mine.py:schedule"]} | changes), indent=1))
    return path


def stored(store):
    """Every row, as plain pandas reads it."""
    return pd.read_parquet(store / "results")


def invoke(capfd, *arguments):
    """The exit code, standard output and standard error of a command run in this process."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["wavebound", *map(str, arguments)])
        # The command line sets up its process, which here is pytest's.
        patch.setattr(signal, "signal", lambda number, handler: None)
        patch.setattr(logging.getLogger("wavebound"), "handlers", [])
        with pytest.raises(SystemExit) as exit_info:
            main()
    return (exit_info.value.code, *capfd.readouterr())


def wavebound(*arguments, env=(), **options):
    """The same in a process of its own."""
    with started(*arguments, env=env, **options) as process:
        output = process.communicate(timeout=240)
    return (process.returncode, *output)


@contextmanager
def started(*arguments, env=(), **options):
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        env=os.environ | dict(env),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, timeout_s=180):
    deadline_s = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline_s, "gave up waiting"
        time.sleep(0.05)
    return value


def part_count(store):
    return len(list(store.glob("results/part-*")))


def is_alive(process):
    """An orphan that has ended stays a zombie until something collects it."""
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
