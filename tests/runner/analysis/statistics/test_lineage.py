"""A store that several specs, seeds and versions have written to."""

import json

import pandas as pd
import pytest

from tests.runner.analysis.stores import row, store_of
from tests.runner.commands import WHOLE_SLOT, invoke, stored, tiny_job, write_job
from wavebound.runner import load, report, run, summarise


def run_here(store, job=None, **overrides):
    job = job or tiny_job(solvers=["exact", "greedy"])
    return run(job, store, workers=0, quiet=True, overrides=overrides)


@pytest.mark.parametrize(
    "edits",
    [
        [{}, {"demand_bits": 60}],
        [{}, {"demand_bits": 60}, {}],
        [{"samples": 3, "seed": 1}, {"samples": 3}, {"solvers": ["greedy"]}],
        [{"sweep.users": [1, 2]}, {"sweep.users": [2], "time_limit_s": 9}],
    ],
)
def test_latest_shows_what_a_fresh_store_would(tmp_path, edits):
    for edit in edits:
        run_here(tmp_path / "used", **edit)
    run_here(tmp_path / "fresh", **edits[-1])
    latest, fresh = summarise(tmp_path / "used", latest=True), summarise(tmp_path / "fresh")
    timeless = [name for name in fresh if not name.startswith("seconds")]
    assert list(latest) == list(fresh)
    pd.testing.assert_frame_equal(latest[timeless], fresh[timeless])
    assert list(load(tmp_path / "used", latest=True).task_id) == list(
        load(tmp_path / "fresh").task_id
    )


def test_every_reading_command_takes_latest(tmp_path, capfd):
    store = tmp_path / "store"
    run_here(store, samples=1)
    wanted = run_here(store, samples=1, demand_bits=60).instance_id[0]
    answer = invoke(capfd, "query", store, "FROM history", "--latest", "--format", "json")[1]
    assert {each["instance_id"] for each in json.loads(answer)} == {wanted}
    for command, name in (("plot", "a.png"), ("export", "a.json")):
        assert wanted in invoke(capfd, command, store, "--latest", "--out", tmp_path / name)[1]
    assert invoke(capfd, "report", store, "--latest", "--out", tmp_path / "a.html")[::2] == (0, "")


def test_a_figure_says_when_it_pools_two_specs(tmp_path, capfd, caplog):
    store, job = tmp_path / "store", write_job(tmp_path, solvers=["exact", "mine.py:schedule"])
    run_here(store, job)
    run_here(store, job, demand_bits=60)
    assert "earlier spec" in " ".join(invoke(capfd, "summary", store)[1].split())
    assert "earlier" not in "".join(invoke(capfd, "summary", store, "--latest")[1:])
    summarise(store)
    assert not caplog.text
    summarise(store, by="solver")
    assert "earlier spec" in caplog.text
    assert "earlier spec" in report(store, tmp_path / "a.html").read_text()


def test_seeds_are_no_versions_and_hide_none(tmp_path, capfd):
    store, job = tmp_path / "store", write_job(tmp_path, solvers=["exact", "mine.py:schedule"])
    for seed in (1, 2):
        run_here(store, job, seed=seed)
    _, text, warnings = invoke(capfd, "summary", store)
    assert (warnings, "earlier" in text) == ("", False)
    (tmp_path / "mine.py").write_text(WHOLE_SLOT.replace("spare=0", "spare=1"))
    run_here(store, job, seed=3)
    assert "mine.py:schedule come from 2 versions" in invoke(capfd, "summary", store)[2]


@pytest.mark.parametrize(("limit_s", "contradicted"), [(60.0, 0), (5.0, 1)])
def test_only_new_code_withdraws_a_replaced_proof(tmp_path, limit_s, contradicted):
    rows = [
        row("exact", 20, 20, time_limit_s=60.0),
        row("exact", 10, 10, time_limit_s=limit_s, version="v2", minute=1),
    ]
    assert summarise(store_of(tmp_path, rows)).contradicted[0] == contradicted


SHORT_OF_DEMAND = """
from wavebound.solvers import solve

def schedule(instance, rng):
    import dataclasses
    eased = dataclasses.replace(instance, demand_bps_hz=instance.demand_bps_hz * (1 - 9e-7))
    return solve(eased, "exact", gap=0).solution
"""


def test_the_checkers_slack_is_no_contradiction(tmp_path, caplog):
    scenario = {"users": 3, "subcarriers": 2, "demand_bps_hz": 8}
    solvers = ["exact", "mine.py:schedule"]
    job = write_job(
        tmp_path, SHORT_OF_DEMAND, problem="noma", scenario=scenario, solvers=solvers, gap=0
    )
    rows = run_here(tmp_path / "store", job).set_index(["solver", "sample"])
    assert (rows.objective["mine.py:schedule"] < rows.lower_bound["exact"] * (1 - 2e-6)).all()
    assert list(summarise(tmp_path / "store").contradicted) == [0, 0]
    assert not caplog.text

    bold = stored(tmp_path / "store").query("solver == 'exact'")
    bold = bold.assign(solver="bold", lower_bound=bold.lower_bound * (1 + 1e-5))
    bold.to_parquet(tmp_path / "store/results/bold.parquet")
    assert list(summarise(tmp_path / "store").contradicted) == [2, 2, 2]
