"""A user's problem and a user's draw, through the commands and through the store."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.runner.commands import invoke, stored
from wavebound.runner import InputError, figure, load, read_instance, run, summarise, table
from wavebound.runner.spec.reading import read_job
from wavebound.solvers import check, solve

PICK = """
from wavebound.solvers import Violation

sense = "max"
quantity = ("profit", "W")

def draw(streams, items=3, shift_w=0.0):
    return {"worth": shift_w + streams.per_sample("worth").random(items), "phase": 1j}

def check(instance, solution):
    if not 0 <= solution["item"] < len(instance.worth):
        raise Violation("item", "there is no such")
    return instance.worth[solution["item"]]
"""
MODEL = """
def model(instance):
    from ortools.math_opt.python import mathopt
    mip = mathopt.Model()
    take = [mip.add_binary_variable() for _ in instance.worth]
    mip.add_linear_constraint(sum(take) == 1)
    mip.maximize(sum(worth * each for worth, each in zip(instance.worth, take)))
    return mip, lambda values: {"item": [values[each] for each in take].index(1)}
"""
RULES = """
def first(instance, rng):
    return {"item": 0}

def best(instance, rng):
    return {"item": instance.worth.argmax()}

def rank(instance, solution):
    return (instance.worth > instance.worth[solution["item"]]).sum()
"""
CHANNEL = """
import numpy as np

def draw(streams, links=4, coupling=0.05):
    gain = coupling * streams.per_drop("gain").random((links, links)) + np.eye(links)
    return {"gain": gain, "noise_w": 0.01, "sinr": 10, "max_power_w": 1, "demand_slots": 2}
"""


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("pick.py", PICK), ("rules.py", RULES), ("channel.py", CHANNEL)):
        Path(name).write_text(text)


def spec(**changes):
    job = {"problem": "pick.py", "samples": 4, "solvers": ["rules.py:first", "rules.py:best"]}
    Path("job.json").write_text(json.dumps(job | changes))
    return "job.json"


def ran(workers=0, **changes):
    return run(spec(**changes), "store", workers=workers, quiet=True)


def command(capfd, *words):
    code, output, errors = invoke(capfd, *words)
    assert code == 0, errors
    return " ".join(output.split())


def test_distances_divide_by_the_size_of_a_negative_optimum(capfd):
    Path("pick.py").write_text(PICK + MODEL)
    rows = ran(solvers=["exact", "rules.py:first"], sweep={"shift_w": [-5, "-500 mW", 5]}, gap=0)
    exact, first = (rows[rows.solver == name] for name in ("exact", "rules.py:first"))
    assert set(exact.status) == {"optimal"}
    assert set(exact.problem) == {"pick.py"}
    optimum = exact.objective.to_numpy()
    assert optimum.min() < -4
    wanted = (optimum - first.objective.to_numpy()) / abs(optimum)
    assert list(first.distance_low) == list(first.distance_high) == pytest.approx(wanted)
    assert "On 12 instances the bound is the MIP solver's" in command(capfd, "summary", "store")


def test_without_a_bound_solvers_are_compared_with_the_best_known(capfd):
    rows = ran(metrics=["rules.py:rank"])
    assert rows.distance_high.isna().all()
    assert rows.distance_low.max() > 0
    said = command(capfd, "summary", "store")
    assert "below the best known solution" in said
    assert "No bound is known" in said
    assert summarise("store").distance_high.isna().all()
    assert "best known" in figure("store", x="solver", y="distance").get_ylabel()
    assert table("store", value="rank")["rules.py:best"].item() == 0
    with pytest.raises(InputError, match="no function model, and so no solver exact"):
        ran(solvers=["exact"])


def test_an_own_bound_counts_until_a_solution_refutes_it(capfd, caplog):
    Path("pick.py").write_text(PICK + "def bound(instance): return instance.worth.max()")
    rows = ran()
    assert set(rows[rows.solver == "rules.py:best"].status) == {"optimal"}
    assert list(rows.distance_low) == list(rows.distance_high)
    assert "the bound is the problem file's own" in command(capfd, "summary", "store")

    Path("pick.py").write_text(PICK + "def bound(instance): return instance.worth[0]")
    rows = ran()
    refuted = rows.instance_id.isin(rows[rows.status == "invalid"].instance_id)
    assert 0 < refuted.sum() < len(rows)
    assert rows[refuted].distance_high.isna().all()
    assert summarise("store").contradicted.all()
    assert "CONTRADICTION" in caplog.text


def test_an_edit_replaces_every_row_and_undoing_it_solves_nothing():
    before = ran(sweep={"items": [2, 3]})
    Path("pick.py").write_text(PICK.replace("return instance.worth", "return -instance.worth"))
    ran(solvers=["rules.py:first"], samples=2)
    after = load("store")
    assert len(after) == 2
    assert (after.objective < 0).all()
    assert (after.distance_low == 0).all()

    Path("pick.py").write_text(PICK)
    ran(sweep={"items": [2, 3]})
    assert list(load("store").run_id) == list(before.run_id)


def test_data_that_an_argument_names_counts_and_draws_can_be_compared():
    Path("files.py").write_text(
        "import numpy as np\ndef draw(streams, file): return {'worth': np.load(file)}"
    )
    cases = {"drawn": {}, "read": {"draw": "files.py:draw", "file": "worth.npy"}}
    for worth in (7.0, 9.0):
        np.save("worth.npy", [worth, 0.0])
        ran(cases=cases, samples=1)
        assert list(load("store", where="\"case\" = 'read'").objective) == [worth, worth]
    assert len(load("store")) == 4
    assert len(stored(Path("store"))) == 6
    assert Path("worth.npy").resolve() in read_job("job.json", in_process=True).travelling_files()


def test_a_store_is_read_without_the_file_and_never_runs_its_copy(capfd):
    mark = (
        "open('ran', 'w').close()\ndef picture(figure, instance, solution): figure.add_subplot()\n"
    )
    Path("pick.py").write_text(PICK + mark)
    [row, *_] = ran().itertuples()
    command(capfd, "plot", "store")
    assert "8 feasible" in command(capfd, "verify", "store", "--workers", 0)
    Path("pick.py").unlink()
    Path("ran").unlink()
    command(capfd, "merge", "store", "--out", "copy")
    command(capfd, "compact", "copy")
    command(capfd, "summary", "copy")
    command(capfd, "export", "copy", "--dataset", "set.npz")
    command(capfd, "export", "copy", row.instance_id, "--out", "one.json")
    assert read_instance("one.json").digest() == row.instance_digest
    code, _, errors = invoke(capfd, "plot", "copy")
    assert code == 2
    assert "The store has a copy" in errors
    assert not Path("ran").exists()
    assert [path.read_text() for path in Path("copy/files").glob("*/pick.py")] == [PICK + mark]


def test_lost_instances_are_drawn_again():
    ran()
    shutil.rmtree("store/instances")
    ran()
    assert len(stored(Path("store"))) == 16
    ran()
    assert len(stored(Path("store"))) == 16


@pytest.mark.parametrize("kind", ["json", "npz", "mat"])
def test_an_instance_comes_back_from_its_file_and_finds_its_problem(capfd, monkeypatch, kind):
    Path("pick.py").write_text(PICK + MODEL)
    [row] = ran(samples=1, scenario={"items": 1}, solvers=["exact"]).itertuples()
    command(capfd, "export", "store", "--out", f"out/one.{kind}")
    path = Path(f"out/one.{kind}").resolve()
    monkeypatch.chdir("store")
    instance = read_instance(path)
    assert instance.digest() == row.instance_digest
    assert solve(instance).objective == check(instance, {"item": 0}) == row.objective
    again = run({"instances": str(path)}, "again", workers=0, quiet=True)
    assert list(again.objective) == [row.objective]


def test_the_commands_on_files_take_it(capfd):
    Path("pick.py").write_text(PICK + MODEL)
    command(capfd, "generate", spec(samples=2), "--out", "instances")
    instance = min(Path("instances").iterdir())
    Path("answers").mkdir()
    answer = Path("answers", instance.name)
    answer.write_text(command(capfd, "solve", instance, "--json", "--plot", "picture.png"))
    assert json.loads(answer.read_text())["status"] == "optimal"
    assert "feasible: profit" in command(capfd, "check", instance, answer)
    assert "0 failed; 1 instances" in command(
        capfd, "import", "job.json", "answers", "--solver", "theirs", "--out", "store"
    )
    assert "shift_w = 0.0" in command(capfd, "list", "pick.py")


@pytest.mark.parametrize(
    ("old", "new", "changes", "message"),
    [
        ("", "", {"sweep": {"item": [1, 2]}}, r"sweep.item.0.: .* did you mean 'items'"),
        ("items=3", "items", {}, "items: is missing"),
        ('sense = "max"', "", {}, "needs the line sense"),
        ("def check", "def verify", {}, "unknown function 'check'"),
        ('streams.per_sample("worth")', "__import__('numpy').random", {}, "does not repeat"),
        ("shift_w +", "typo +", {}, "pick.py, line 8: NameError"),
        ("1j", "float('nan')", {}, "phase: must be finite"),
        ('"phase"', '"digest"', {}, "call the field something else"),
        ("", "", {"problem": "noma", "scenario": {"draw": "channel.py:draw"}}, "unknown field"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(old, new, changes, message):
    Path("pick.py").write_text(PICK.replace(old, new))
    with pytest.raises(InputError, match=message):
        ran(**changes)
    assert not Path("store").exists()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (PICK.replace("shift_w +", "hash('text') % 10**9 +"), "does not repeat"),
        (PICK + "import os; os.abort()", "crashed with SIGABRT"),
        (PICK + "from wavebound.runner import run; run('job.json')", "starts a run"),
    ],
    ids=["hash", "crash", "run"],
)
def test_what_only_another_process_can_show_is_refused_too(code, message, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    Path("pick.py").write_text(code)
    with pytest.raises(InputError, match=message):
        read_job(spec())


def test_a_channel_of_your_own_keeps_its_random_numbers_and_its_certificates(capfd):
    rows = ran(
        problem="stdma",
        scenario={"draw": "channel.py:draw"},
        sweep={"coupling": [0.01, 0.5]},
        solvers=["exact"],
        samples=1,
        certify=True,
    )
    assert rows.objective[0] == 2 < rows.objective[1]
    Path("channel.py").unlink()
    assert "2 certified" in command(capfd, "verify", "store", "--workers", 0)
    command(capfd, "export", "store", "--proofs", "proofs.zip", "--dataset", "set.npz")
    weak, strong = np.load("set.npz")["gain"] - np.eye(4)
    assert strong == pytest.approx(50 * weak)


def test_functions_of_a_notebook_are_named_by_their_content(capfd):
    cell = """
class Problem:
    sense = "min"
    def draw(streams): return {"worth": [0, 1, 2 * factor]}
    def check(instance, solution): return instance.worth[solution["item"]]
def last(instance, rng): return {"item": 2}
"""
    for factor in (1, 2, 2):
        exec(cell, names := {"__name__": "__main__", "factor": factor})
        run({"problem": names["Problem"], "solvers": [names["last"]]}, "store", workers=0)
        assert list(load("store").objective) == [2 * factor]
    assert len(stored(Path("store"))) == 2
    command(capfd, "plot", "store")
