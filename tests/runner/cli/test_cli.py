import json
import subprocess
import sys

import pytest

from tests.runner.commands import WHOLE_SLOT, invoke, stored, write_job
from wavebound.runner import load

OVERLAPPING = {"blocks": [{"user": user, "slot": 0, "first": 0, "last": 3} for user in (0, 1)]}


@pytest.fixture
def files(tmp_path, capfd, monkeypatch):
    """The two instances of a job, written in the current folder."""
    monkeypatch.chdir(tmp_path)
    assert invoke(capfd, "generate", write_job(tmp_path), "--out", "instances")[0] == 0
    return sorted((tmp_path / "instances").iterdir())


def test_help_loads_no_heavy_library():
    code = "import sys, wavebound.runner.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numpy", "pandas", "pydantic", "pyarrow", "ray"}.isdisjoint(loaded)


def test_solve_prints_only_json_which_check_accepts(files, tmp_path, capfd):
    (tmp_path / "loud.py").write_text(f"print('hello')\n{WHOLE_SLOT}")
    solver = ("--solver", "loud.py:schedule", "--option", "spare=1")
    code, output, _ = invoke(capfd, "solve", files[0], *solver, "--json", "--plot", "grid.svg")
    result = json.loads(output)
    assert (code, result["status"], result["lower_bound"]) == (0, "feasible", None)
    assert result["objective"] == result["upper_bound"] == pytest.approx(0.06)
    assert "<svg" in (tmp_path / "grid.svg").read_text()

    (tmp_path / "answer.json").write_text(output)
    assert invoke(capfd, "check", files[0], "answer.json")[:2] == (
        0,
        "feasible: total power 0.06 W\n",
    )


def test_check_names_the_broken_constraint(files, tmp_path, capfd):
    (tmp_path / "answer.json").write_text(json.dumps(OVERLAPPING))
    code, output, _ = invoke(capfd, "check", files[0], "answer.json")
    assert (code, output.startswith("invalid: overlap")) == (1, True)


def test_solutions_made_elsewhere_are_judged_like_any_other(files, tmp_path, capfd):
    good = {"blocks": [{"user": user, "slot": user, "first": 0, "last": 0} for user in (0, 1)]}
    (tmp_path / "answers").mkdir()
    for file, answer in zip(files, (good, OVERLAPPING), strict=True):
        (tmp_path / "answers" / file.name).write_text(json.dumps(answer))
    for _ in range(2):
        assert invoke(capfd, "import", "job.json", "answers", "--solver", "matlab")[0] == 1

    rows = stored(tmp_path / "stores" / "tiny")
    assert rows.status.tolist() == ["feasible", "invalid"]
    assert rows.instance_id.tolist() == [file.stem for file in files]

    (tmp_path / "answers" / "stray.json").write_text("null")
    code, _, errors = invoke(capfd, "import", "job.json", "answers", "--solver", "other")
    assert (code, "stray.json is not named like" in errors) == (2, True)


def test_a_dry_run_counts_tasks_and_changes_nothing(files, tmp_path, capfd):
    dry_run = ("run", "job.json", "--dry-run", "--set", "samples=62", "--workers", 2)
    assert "stored:     0" in invoke(capfd, *dry_run)[1]
    assert not (tmp_path / "stores").exists()

    assert invoke(capfd, "run", "job.json", "--workers", 0)[0] == 0
    output = invoke(capfd, *dry_run)[1]
    assert "to run:     60" in output
    assert "worst case: 0:30:00" in output
    assert len(load("stores/tiny")) == 2


def test_a_run_with_a_failed_task_exits_with_1(tmp_path, capfd):
    job = write_job(tmp_path, "def schedule(instance, rng): raise KeyError('[bold]')")
    code, output, errors = invoke(capfd, "run", job, "--workers", 0, "--out", tmp_path / "store")
    assert code == 1
    assert "mine.py:schedule" in output
    assert "KeyError: '[bold]'" in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "quickstrat"], "did you mean 'quickstart'?"),
        (["run", "job.json", "--set", "sample=2"], "did you mean 'samples'?"),
        (["run", "job.json", "--set", "samples"], "KEY=VALUE"),
        (["run", "job.json", "--set", "samples=0"], "after --set: samples"),
        (["run", "job.json", "--workers", "-1"], "workers"),
        (["solve", "missing.json"], "missing.json"),
        (["solve", "job.json"], "job.json"),
        (["solve", "{}", "--solver", "gredy"], "did you mean 'greedy'?"),
        (["solve", "{}", "--gap", "-1"], "gap"),
        (["generate", "job.json", "--out", "job.json"], "job.json: File exists"),
        (["compact", "~nobody-at-all/store"], "no store is there"),
        (["compact", "s3:/bucket/store"], "lacks a slash"),
        (["compact", "s3://[a"], "needs a bucket"),
        (["compact", "nowhere"], "no store is there"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(files, capfd, arguments, cause):
    code, output, errors = invoke(capfd, *(text.format(files[0]) for text in arguments))
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_list_shows_solvers_options_parameters_and_jobs(capfd):
    output = invoke(capfd, "list", "scfdma")[1]
    assert all(word in output for word in ("ecg", "init_ls = 10", "radius_m", "quickstart"))
