"""Submitting to a real SLURM."""

import json

import pytest

from tests.runner.cluster.slurm import one_node_slurm
from tests.runner.commands import WHOLE_SLOT, invoke, part_count, stored, wait_until, write_job

GATED = f"""{WHOLE_SLOT}
import os, time

def gated(instance, rng, gate):
    assert len(os.sched_getaffinity(0)) <= 2
    time.sleep(0 if os.path.exists(gate) else 0.05)
    return schedule(instance, rng)
"""

AWKWARD = """a b'c"d $(touch x) `y` %j #;"""


@pytest.fixture(scope="module")
def slurm():
    with one_node_slurm() as node:
        yield node


def test_shards_keep_their_rows_when_ended_and_a_second_submission_finishes(slurm, tmp_path):
    solver = {"name": "mine.py:gated", "gate": str(tmp_path / "gate")}
    keys = {"samples": 1001, "solvers": [solver]}
    job = write_job(tmp_path, GATED, name=AWKWARD, tables=[{"name": "t", "formats": "csv"}], **keys)
    store, long_temp = tmp_path / AWKWARD, tmp_path / ("t" * 120)
    long_temp.mkdir()
    submit = (
        "submit",
        job,
        "--slurm",
        "--out",
        store,
        "--shards",
        2,
        "--memory",
        "2G",
        "--time",
        5,
    )
    submit += ("--partition", "main", f"--sbatch=--comment={AWKWARD}\\")

    code, output, errors = slurm.wavebound(*submit, "--no-wait", env={"TMPDIR": str(long_temp)})
    assert code == 0, errors
    first = output.strip()
    wait_until(lambda: part_count(store) >= 2 and stored(store).run_id.nunique() == 2, 40)
    assert slurm.call("squeue", "-h", "-o", "%k")[1].splitlines() == [f"{AWKWARD}\\"] * 3
    assert f"{first}  running  {AWKWARD}  {store}\n" in slurm.wavebound("status", first)[1]
    seen = len(stored(store))
    # As at the wall time, each process of a shard gets a SIGTERM.
    assert f"{first}  stopped" in slurm.wavebound("stop", first)[1]
    assert len(stored(store)) > seen
    assert slurm.wavebound("logs", first)[1].count("Interrupted. Finished rows are stored") == 2

    (tmp_path / "gate").touch()
    code, summary, progress = slurm.wavebound(*submit)
    assert code == 0, progress
    assert "mine.py:gated" in summary
    assert "shard 1/2: 500/500 tasks" in progress
    rows = stored(store)
    assert sorted(rows["sample"]) == list(range(1001))
    assert set(rows.status) == {"feasible"}
    assert (store / "figures" / "t.csv").exists()
    assert not list(tmp_path.rglob("x"))
    shards = {json.loads(file.read_text())["shard"] for file in store.glob("runs/*.json")}
    assert shards == {"0/2", "1/2"}
    assert [line.split()[1] for line in slurm.wavebound("status")[1].splitlines()] == [
        "stopped",
        "succeeded",
    ]


def test_what_slurm_refuses_is_passed_on_and_leaves_nothing(slurm, tmp_path):
    arguments = ("submit", write_job(tmp_path), "--slurm", "--partition", "nowhere")
    code, _, errors = slurm.wavebound(*arguments, cwd=tmp_path)
    assert (code, "nvalid partition" in errors) == (2, True)
    assert not list(tmp_path.rglob("*.sh"))


def test_the_scripts_are_printed_without_slurm(capfd, tmp_path):
    arguments = (
        "--slurm",
        "--print-script",
        "--account",
        "lab",
        "--cpus",
        8,
        "--out",
        tmp_path / "s",
    )
    extra = ("--sbatch", "-q high", "--sbatch", "exclusive", "--sbatch=--constraint=a|b")
    code, scripts, _ = invoke(capfd, "submit", "quickstart", *arguments, *extra)
    assert code == 0
    for line in (
        "--account=lab",
        "--cpus-per-task=8",
        "-q high",
        "--exclusive",
        '--constraint="a|b"',
    ):
        assert scripts.count(f"#SBATCH {line}\n") == 2
    assert scripts.count("#SBATCH --array=0-3\n") == 1
    assert not (tmp_path / "s").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--slurm", "--account", "a\nrm x"], "on one line"),
        (["--slurm", "--sbatch=--array=1-9"], "submit sets or needs that itself"),
        (["--slurm", "--cpus", 1, "--workers", 2], "too few"),
        (["--slurm", "--dry-run", "--out", "a\\b"], "no backslash"),
        (["--partition", "main"], "need --slurm"),
        ([], "--address and --out"),
    ],
)
def test_a_mistaken_request_is_refused(capfd, arguments, cause):
    code, _, errors = invoke(capfd, "submit", "quickstart", *arguments)
    assert (code, cause in errors) == (2, True)
