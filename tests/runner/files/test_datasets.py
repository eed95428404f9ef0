"""Stacked arrays, out and in again."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from tests.runner.commands import invoke, tiny_job
from wavebound.runner import InputError, load, run
from wavebound.solvers import check
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

SUBSET = """
import numpy as np
sense = "max"
def draw(streams):
    return {"worth": streams.per_sample("worth").normal(size=(1, 4)), "count": 4}
def check(instance, solution):
    return instance.worth[0, solution["chosen"]].sum() + 0 * len(range(instance.count))
def positive(instance, rng):
    return {"chosen": np.flatnonzero(instance.worth > 0)}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(capfd, *words):
    code, _, errors = invoke(capfd, *words)
    assert code == 0, errors


def ran(job, store="store"):
    Path("job.json").write_text(json.dumps(job))
    return run("job.json", store, workers=0, quiet=True)


@pytest.mark.parametrize("kind", ["npz", "mat"])
@pytest.mark.parametrize("name", [*PROBLEM_NAMES, "subset.py"])
def test_instances_and_solutions_come_back_as_they_left(capfd, name, kind):
    Path("subset.py").write_text(SUBSET)
    job = {"problem": name, "drops": 3, "samples": 2, "solvers": ["subset.py:positive"]}
    if name in PROBLEM_NAMES:
        job |= {"scenario": find_problem(name).examples[0], "solvers": ["greedy"]}
    rows = ran(job)
    assert rows.objective.count()
    command(capfd, "export", "store", "--dataset", f"set.{kind}")

    stacked = {"instances": [{"file": f"set.{kind}", "stacked": True}], "solvers": job["solvers"]}
    assert list(ran(stacked, "again").instance_digest) == list(rows.instance_digest)
    command(capfd, "import", "job.json", f"set.{kind}", "--solver", "back", "--out", "again")
    back = load("again", solvers="back")
    assert list(back.objective) == pytest.approx(list(rows.objective), nan_ok=True)
    Path(f"set.{kind}").unlink()
    command(capfd, "export", "again", "--out", "one.json")


def test_a_set_has_the_best_solutions_and_bounds_in_the_order_of_the_job(capfd):
    rows = ran(tiny_job(solvers=["rme", "exact"], sweep={"demand_bits": [1e9, 300, 50]}, gap=0))
    command(capfd, "export", "store", "--dataset", "set.npz")
    data = dict(np.load("set.npz"))
    exact = rows[rows.solver == "exact"].set_index("instance_id").loc[data["instance_id"]]
    assert data["problem"] == "scfdma"
    assert list(data["demand_bits"][:, 0]) == [1e9, 1e9, 300, 300, 50, 50]
    assert list(data["has_solution"]) == [False] * 2 + [True] * 4
    assert (data["solution_blocks"][:2] == -1).all()
    assert list(data["lower_bound"]) == [np.inf, np.inf, *exact.lower_bound[2:]]
    assert list(data["upper_bound"][2:]) == list(exact.objective[2:])

    fields = find_problem("scfdma").instance.__dataclass_fields__.keys() - {"problem"}
    last = {"problem": "scfdma"} | {name: data[name][-1] for name in fields}
    keys = ("user", "slot", "first", "last")
    blocks = [
        dict(zip(keys, row, strict=True)) for row in data["solution_blocks"][-1] if row[0] >= 0
    ]
    assert check(last, {"blocks": blocks}) == data["upper_bound"][-1]

    command(capfd, "generate", "job.json", "--dataset", "drawn.npz")
    assert np.array_equal(np.load("drawn.npz")["gain_to_noise"], data["gain_to_noise"])
    np.savez("bare.npz", blocks=data["solution_blocks"])
    assert (
        invoke(capfd, "import", "job.json", "bare.npz", "--solver", "bare", "--out", "store")[0]
        == 1
    )
    assert list(load("store", solvers="bare").status) == ["feasible"] * 4 + ["invalid"] * 2


def test_arrays_from_matlab_need_no_more_than_the_fields():
    Path("subset.py").write_text(SUBSET)
    scipy.io.savemat("set.mat", {"worth": np.arange(6.0).reshape(3, 1, 2) - 0.5, "count": 2.0})
    files = [{"file": "set.mat", "stacked": True}]
    rows = ran({"problem": "subset.py", "instances": files, "solvers": ["subset.py:positive"]})
    assert list(rows.objective) == [0.5, 4, 8]
    assert list(rows.instance_file) == ["set.mat[0]", "set.mat[1]", "set.mat[2]"]


def test_what_does_not_stack_is_refused(capfd):
    ran(tiny_job(solvers=["greedy"], sweep={"users": [1, 2]}))
    assert "need one size" in invoke(capfd, "export", "store", "--dataset", "set.npz")[2]
    assert not Path("set.npz").exists()
    command(capfd, "export", "store", "--dataset", "set.npz", "--where", "users = 2")
    data = dict(np.load("set.npz"))
    for arrays, message in [
        ({"blocks": data["solution_blocks"]}, "has 2 solutions, and tiny has 4"),
        (data | {"instance_id": ["a", "b"]}, "not one instance of tiny"),
        (data | {"solution_blocks": np.zeros((2, 2, 3))}, "needs a row of user, slot, first, last"),
    ]:
        np.savez("bad.npz", **arrays)
        assert message in invoke(capfd, "import", "job.json", "bad.npz", "--solver", "bad")[2]
    for arrays, stacked, message in [
        (data | {"slot_s": np.ones(3)}, True, "slot_s: has the shape 3, and needs 2 samples"),
        (data | {"slot_s": np.array([1, -1])}, True, "sample 1: slot_s: must be"),
        (data, False, "stacked: true"),
    ]:
        np.savez("bad.npz", **arrays)
        with pytest.raises(InputError, match=message):
            ran({"instances": [{"file": "bad.npz", "stacked": stacked}]})
