"""Users' own metrics."""

import pytest

from tests.runner.commands import invoke, stored, write_job
from wavebound.runner import InputError, load, run, summarise, table

CELLS = """
def cells(instance, solution):
    return SCALE * sum(block.last - block.first + 1 for block in solution.blocks)
"""
FAULTY = """
import os

def several(instance, solution):
    return {"users": instance.users, "peak_w": 0.5}

def raises(instance, solution):
    return 1 / 0

def crashes(instance, solution):
    os.abort()

def hangs(instance, solution):
    while True:
        pass

def talks(instance, solution):
    return "high"
"""


def measured(folder, scale, **options):
    (folder / "metrics.py").write_text(f"SCALE = {scale}{CELLS}")
    job = write_job(folder, metrics=["metrics.py:cells"], tables=[{"value": "cells"}])
    run(job, folder / "store", workers=0, quiet=True, **options)
    return table(folder / "store", value="cells").to_numpy().item()


def test_a_metric_that_is_added_or_edited_later_solves_nothing(tmp_path):
    run(write_job(tmp_path), tmp_path / "store", workers=0, quiet=True)
    before = stored(tmp_path / "store")
    assert [measured(tmp_path, scale) for scale in (1, 10, 1)] == [8, 80, 8]
    assert stored(tmp_path / "store").astype(str).equals(before.astype(str))
    assert len(list(tmp_path.glob("store/metrics/*"))) == 2
    assert summarise(tmp_path / "store", measures="cells")["metrics.cells"].item() == 8


def test_an_edited_solver_gets_new_values(tmp_path):
    assert measured(tmp_path, 1) == 8
    assert measured(tmp_path, 1, solvers=[{"name": "mine.py:schedule", "spare": 1}]) == 6


def test_values_survive_merging_and_compacting(tmp_path, capfd):
    measured(tmp_path, 1)
    assert invoke(capfd, "merge", tmp_path / "store", "--out", tmp_path / "all")[0] == 0
    assert invoke(capfd, "compact", tmp_path / "all")[0] == 0
    assert table(tmp_path / "all", value="cells").to_numpy().item() == 8


def test_faults_are_contained_and_leave_the_rows_alone(tmp_path, capfd):
    (tmp_path / "metrics.py").write_text(FAULTY)
    run(write_job(tmp_path, samples=1, time_limit_s=0.2), tmp_path / "store", workers=0, quiet=True)
    names = [f"metrics.py:{name}" for name in ("raises", "crashes", "hangs", "talks", "several")]
    job = write_job(tmp_path, samples=1, time_limit_s=0.2, metrics=names)
    code, _, errors = invoke(capfd, "run", job, "--out", tmp_path / "store")
    assert code == 1
    for cause in ("ZeroDivisionError", "SIGABRT", "time limit", "must be a number", "4 of the"):
        assert cause in errors
    [row] = load(tmp_path / "store").itertuples()
    assert row.status == "feasible"
    assert table(tmp_path / "store", value="peak_w", unit="mW").to_numpy().item() == 500


def test_a_metric_that_does_not_exist_is_refused_before_the_run(tmp_path):
    with pytest.raises(InputError, match="jain"):
        run(write_job(tmp_path, metrics=["mine.py:jain"]), tmp_path / "store", workers=0)
    assert not (tmp_path / "store").exists()
