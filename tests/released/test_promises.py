"""Programs and stores of earlier releases keep working.

`format1/store` was written by the first release, from the specs in `format1/project`.
`format1/summary.csv` is that release's summary of it, and `ids.json` has its names for the points
and solvers of the bundled jobs.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.released.surface import surface
from tests.runner.commands import invoke, stored
from wavebound.runner import load, read_instance, run, summarise
from wavebound.runner.spec.job import content_id
from wavebound.runner.spec.reading import read_job
from wavebound.solvers.problems import find_problem

HERE = Path(__file__).parent
IDS = json.loads((HERE / "ids.json").read_text())


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copytree(HERE / "format1", tmp_path / "format1"))


def test_the_public_surface_only_grows():
    assert set((HERE / "surface.txt").read_text().splitlines()) - set(surface()) == set()


@pytest.mark.parametrize("name", sorted(IDS.keys() - {"quickstart", "ofdma-rate-figure2"}))
def test_bundled_jobs_keep_their_ids(name):
    job = read_job(name)
    assert content_id([point.id for point in job.points]) == IDS[name]["points"]
    for solver, then in zip(
        job.solvers[: len(IDS[name]["solvers"])], IDS[name]["solvers"], strict=True
    ):
        assert (solver.id != then) == (solver.revision.version > 1)


def test_the_quick_start_takes_the_keys_that_it_took():
    then = {"users": 10, "subcarriers": 15, "slots": 5, "extra_gain_db": 60}
    job = read_job("quickstart", then | {"sweep.demand_bits": [600, 800, 1000, 1200]})
    assert len(job.points) == 4
    assert len(read_job("quickstart", {"demand_bits": 600}).points) == 1


def test_an_old_store_gives_the_summary_that_it_gave(old):
    then, now = pd.read_csv(old / "summary.csv"), summarise(old / "store")
    assert list(now.solver) == list(then.solver)
    for name in then.select_dtypes("number"):
        assert list(now[name].astype(float)) == pytest.approx(list(then[name]), nan_ok=True), name


def test_each_instance_of_an_old_store_comes_back(old, capfd):
    shutil.rmtree(old / "project")
    for row in load(old / "store", solvers="exact").itertuples():
        files = ("--out", old / "instance.json", "--solution", old / "solution.json")
        chosen = (row.instance_id, "--solver", "exact")
        assert invoke(capfd, "export", old / "store", *chosen, *files)[0] == 0
        assert read_instance(old / "instance.json").problem == row.problem
        verdict = invoke(capfd, "check", old / "instance.json", old / "solution.json", "--json")[1]
        assert json.loads(verdict)["objective"] == pytest.approx(row.objective)


def test_a_correction_reaches_an_old_store(old, caplog):
    assert summarise(old / "store", job="stdma").best_lower_bound[0] == 20
    assert "earlier version of that method" in caplog.text
    for spec in (old / "project").glob("*.yaml"):
        run(spec, old / "store", workers=0, quiet=True, overrides={"time_limit_s": 77})
    caplog.clear()
    assert not summarise(old / "store").contradicted.any()
    assert summarise(old / "store", job="stdma").best_lower_bound[0] == 10
    assert not caplog.text


def test_the_last_runs_of_an_old_store_are_known(old):
    assert list(load(old / "store", latest=True).task_id) == list(load(old / "store").task_id)


def test_an_old_store_is_topped_up_with_only_corrected_methods_run_again(old):
    kept = stored(old / "store")
    for spec in (old / "project").glob("*.yaml"):
        run(spec, old / "store", workers=0, quiet=True)
    before = stored(old / "store")
    again = before[~before.task_id.isin(kept.task_id)]
    assert len(before) == len(kept) + len(again)
    revised = [
        find_problem(row.problem).method(row.solver).version > 1 for row in again.itertuples()
    ]
    assert all(revised)
    assert len(again) < len(kept)
    assert not again.solver.str.contains(":").any()

    more = run(old / "project/scfdma.yaml", old / "store", workers=0, overrides={"samples": 3})
    after = stored(old / "store")
    assert list(after.columns) == list(before.columns)
    assert len(after) == len(before) + (more["sample"] == 2).sum() > len(before)
