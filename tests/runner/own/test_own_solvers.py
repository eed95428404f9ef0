"""Users' solvers, run in this process."""

import functools
import importlib
import subprocess
import sys
import threading

import pytest

from tests.runner.commands import WHOLE_SLOT, stored, tiny_job, write_job
from wavebound.channel import Streams
from wavebound.runner import InputError, load, run
from wavebound.solvers import solve
from wavebound.solvers.scfdma import Scenario


def run_here(job, store, **options):
    return run(job, store, workers=0, quiet=True, **options)


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("return None", "unknown", ""),
        ("return {'blocks': []}", "invalid", "demand: user 0 sends 0 of 50 bits"),
        ("return [1, 2]", "invalid", "solution format: should be a mapping"),
        (
            "return {'blocks': [dict(user=0, slot=0, first=0, last=float('nan'))]}",
            "invalid",
            "blocks[0].last: should be a finite number",
        ),
        ("1 / 0", "error", "ZeroDivisionError"),
        ("raise SystemExit(4)", "error", "SystemExit: 4"),
        ("raise ValueError('\\udc80' * 10**6)", "error", "[...]"),
        ("instance.demand_bits[0] = 0", "error", "read-only"),
        ("instance.slot_s = 9", "error", "cannot assign"),
        ("vars(instance)['slot_s'] = 9", "error", "changed its instance"),
        ("import os; raise KeyError(os.environ['RAY_AUTH_TOKEN'])", "error", "<RAY_AUTH_TOKEN>"),
        ("pass\nimport no_such_package", "error", "No module named 'no_such_package'"),
    ],
)
def test_a_fault_gives_a_row_with_its_cause(tmp_path, capfd, monkeypatch, body, status, message):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "a-long-secret")
    job = write_job(tmp_path, f"def schedule(instance, rng):\n    {body}")
    rows = run_here(job, tmp_path / "store")

    assert rows.status.tolist() == [status] * 2
    assert message in rows.message.fillna("")[0]
    assert rows.objective.isna().all()
    assert capfd.readouterr().err.count("mine.py:schedule:") == (status != "unknown")


def test_an_edit_reruns_only_that_solver_and_undoing_it_reruns_nothing(tmp_path):
    (tmp_path / "channel.py").write_text(
        "import knobs, mine\n"
        "def narrow(instance, rng):\n"
        "    print('called', file=open('calls.log', 'a'))\n"
        "    return mine.schedule(instance, rng, knobs.SPARE)"
    )
    job = write_job(tmp_path, solvers=["mine.py:schedule", "channel.py:narrow"])
    store = tmp_path / "store"

    def objective_and_calls(spare):
        (tmp_path / "knobs.py").write_text(f"SPARE = {spare}")
        rows = run_here(job, store)
        assert len(rows) == len(load(store)) == 4
        objective = rows[rows.solver == "channel.py:narrow"].objective.mean()
        return round(objective, 9), len((tmp_path / "calls.log").read_text().split())

    assert objective_and_calls(1) == (0.06, 2)
    assert objective_and_calls(2) == (0.04, 4)
    assert objective_and_calls(1) == (0.06, 4)
    assert (stored(store).solver == "mine.py:schedule").sum() == 2


def test_declared_data_is_part_of_a_solver(tmp_path):
    code = WHOLE_SLOT + "def tuned(i, rng): return schedule(i, rng, int(open('spare').read()))"
    job = write_job(tmp_path, code, solvers=["mine.py:tuned"], files=["spare"])
    for spare, objective in [("1", 0.06), ("2", 0.04)]:
        (tmp_path / "spare").write_text(spare)
        assert run_here(job, tmp_path / "store").objective[0] == pytest.approx(objective)


def test_a_module_of_a_package_may_use_relative_imports(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "__init__.py").touch()
    (tmp_path / "lab" / "base.py").write_text(WHOLE_SLOT)
    (tmp_path / "lab" / "front.py").write_text("from .base import schedule")
    rows = run_here(write_job(tmp_path, solvers=["lab.front:schedule"]), tmp_path / "store")
    assert set(rows.status) == {"feasible"}


def test_failed_tasks_run_again_only_on_request(tmp_path, monkeypatch):
    job = write_job(tmp_path, WHOLE_SLOT + "    \nimport os; os.environ['MENDED']")
    store = tmp_path / "store"
    assert set(run_here(job, store).status) == {"error"}
    monkeypatch.setenv("MENDED", "yes")
    assert set(run_here(job, store).status) == {"error"}
    assert set(run_here(job, store, retry_failed=True).status) == {"feasible"}


def test_a_callable_gets_the_same_random_numbers_on_every_run(tmp_path):
    draws = []

    def note(instance, rng, into):
        into(rng.random())

    for store in ("a", "b"):
        run_here(tiny_job(), tmp_path / store, solvers=[functools.partial(note, into=draws.append)])
    assert draws[:2] == draws[2:]
    assert draws[0] != draws[1]


def test_a_callable_that_cannot_travel_runs_only_in_this_process(tmp_path):
    lock = threading.Lock()
    job = tiny_job(solvers=[lambda instance, rng: None if lock else 1])
    with pytest.raises(InputError, match="workers=0"):
        run(job, tmp_path)
    assert set(run_here(job, tmp_path).status) == {"unknown"}


def test_an_edit_on_the_search_path_or_behind_numbas_cache_counts(tmp_path, monkeypatch):
    (tmp_path / "library").mkdir()
    monkeypatch.syspath_prepend(tmp_path / "library")
    code = (
        f"{WHOLE_SLOT}import numba, far_knobs\n"
        "spare = numba.njit(cache=True)(lambda: far_knobs.SPARE)\n"
        "def tuned(instance, rng): return schedule(instance, rng, spare())"
    )
    job = write_job(tmp_path, code, solvers=["mine.py:tuned"])
    for spare, objective in [(1, 0.06), (2, 0.04)]:
        (tmp_path / "library" / "far_knobs.py").write_text(f"SPARE = {spare}")
        importlib.invalidate_caches()
        assert run_here(job, tmp_path / "store").objective[0] == pytest.approx(objective)


@pytest.mark.parametrize(
    "edit", [("[2 * 3]", "[2 * 4]"), ("spare=0", "spare=1"), ("- spare", "- 2 * spare")]
)
def test_a_module_that_was_edited_but_not_reloaded_is_refused(tmp_path, monkeypatch, edit):
    name, code = f"lab_{tmp_path.name}", f"KNOBS = [2 * 3]\n{WHOLE_SLOT}"
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / f"{name}.py").write_text(code)
    job = tiny_job(solvers=[importlib.import_module(name).schedule])
    assert set(run_here(job, tmp_path / "store").status) == {"feasible"}

    (tmp_path / f"{name}.py").write_text(code.replace(*edit))
    with pytest.raises(InputError, match="reload it"):
        run_here(job, tmp_path / "store")


def test_a_scripts_solver_has_the_same_name_in_every_process():
    script = """
from pathlib import Path
from wavebound.runner.own.code import from_callable
class Solver:
    words = {"a", "b", "c", "d"}
    def __call__(self, instance, rng): return LIMIT in self.words
for LIMIT in 1, 2:
    print(from_callable(Solver(), {}, Path.cwd()).digest)
"""
    first, second = (subprocess.check_output([sys.executable, "-c", script]) for _ in range(2))
    assert first == second
    assert len(set(first.split())) == 2


def test_two_copies_of_a_solver_each_use_what_lies_beside_them(tmp_path):
    code = WHOLE_SLOT + "def tuned(i, rng):\n import near; return schedule(i, rng, near.spare())"
    reader = "def spare(): return int(open(__file__.replace('near.py', 'spare')).read())"
    for spare in "12":
        (tmp_path / spare).mkdir()
        for name, text in {"mine.py": code, "near.py": reader, "spare": spare}.items():
            (tmp_path / spare / name).write_text(text)
    names = ["1/mine.py:tuned", "2/mine.py:tuned"]
    run_here(write_job(tmp_path, solvers=names[:1], samples=1), tmp_path / "store")
    rows = run_here(write_job(tmp_path, solvers=names), tmp_path / "store")
    assert rows.sort_values("solver").objective.tolist() == pytest.approx([0.06, 0.06, 0.04, 0.04])


def test_a_solver_file_that_starts_a_run_itself_is_told_to_guard_it(tmp_path):
    code = f"{WHOLE_SLOT}from wavebound.runner import run\nrun('job.json', workers=0)"
    rows = run_here(write_job(tmp_path, code), tmp_path / "store")
    assert "if __name__ == '__main__'" in rows.message[0]


def test_a_randomised_row_can_be_replayed_alone(tmp_path):
    def draw(instance, rng):
        raise ValueError(rng.random())

    row = run_here(tiny_job(seed=5, solvers=[draw]), tmp_path).iloc[1]
    replayed = solve(Scenario().draw(Streams(0)), draw, seed=5, drop=0, sample=row["sample"])
    assert replayed.message == row.message
