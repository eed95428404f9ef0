"""A two-node Ray cluster with its Jobs API, and an S3 server, all on loopback."""

import os
import platform
import shutil
import signal

import pytest

from tests.runner.commands import (
    WHOLE_SLOT,
    invoke,
    part_count,
    started,
    stored,
    wait_until,
    wavebound,
    write_job,
)
from wavebound.jobs.benchmarks.runner.local_cluster import free_port, local_cluster
from wavebound.runner import load
from wavebound.runner.cluster.joining import explain_join_failure
from wavebound.runner.store.store import Store
from wavebound.runner.submission import upload

TRAVELLER = """
from pathlib import Path
import helper, wavebound.solvers

def schedule(instance, rng):
    assert "runtime_resources" in wavebound.solvers.__file__, "wavebound itself was not sent"
    return helper.schedule(instance, rng, int(Path(__file__).with_name("spare.txt").read_text()))
"""

VARIANT = """
variant_of = "scfdma"
def draw(streams): return {"most": int(open("spare.txt").read()) + 1}
def check(instance, solution): assert len(solution.blocks) <= instance.most
def picture(figure, instance, solution): figure.add_subplot().plot(instance.demand_bits)
"""

GATED = f"""{WHOLE_SLOT}
import os, time

def gated(instance, rng, gate):
    time.sleep(0 if os.path.exists(gate) else 0.2)
    return schedule(instance, rng)
"""


@pytest.fixture(scope="module")
def cluster(s3_environment):
    with local_cluster(s3_environment) as running:
        yield running


def gated_job(folder):
    """Slow until the file `gate` exists."""
    solver = {"name": "mine.py:gated", "gate": str(folder / "gate")}
    return write_job(folder, GATED, samples=3000, solvers=[solver])


def test_a_run_uses_a_node_that_joins_and_outlives_its_loss_and_killed_actors(cluster, tmp_path):
    job, store = gated_job(tmp_path), tmp_path / "store"
    arguments = ("run", job, "--address", cluster.address, "--out", store)
    with started(*arguments, env=cluster.environment) as run:
        wait_until(lambda: part_count(store) or run.poll() is not None)
        assert "PENDING_CREATION" in [state for state, _ in cluster.actors()]
        cluster.add_node()
        wait_until(lambda: stored(store).worker.nunique() == 2)
        os.kill(next(pid for state, pid in cluster.actors() if state == "ALIVE"), signal.SIGKILL)
        cluster.kill_node()
        (tmp_path / "gate").touch()
        _, errors = run.communicate(timeout=240)

    assert run.returncode == 0, errors
    rows = stored(store)
    assert sorted(rows["sample"]) == list(range(3000))
    assert set(rows.status) == {"feasible"}
    wait_until(lambda: all(state == "DEAD" for state, _ in cluster.actors()))


def test_a_submitted_job_takes_its_files_along_and_writes_to_s3(cluster, bucket, tmp_path):
    folder = tmp_path / "laptop"
    folder.mkdir()
    tables = [{"name": "t", "value": "blocks", "formats": "csv"}]
    keys = {"solvers": ["exact", "mine.py:schedule"], "certify": True, "problem": "variant.py"}
    keys["figures"] = [{}, {"name": "own", "kind": "solution"}]
    (folder / "variant.py").write_text(VARIANT)
    job = write_job(folder, TRAVELLER, metrics=["count.py:blocks"], tables=tables, **keys)
    (folder / "count.py").write_text("def blocks(instance, solution): return len(solution.blocks)")
    (folder / "helper.py").write_text(WHOLE_SLOT)
    (folder / "spare.txt").write_text("1")
    (folder / ".gitignore").write_text("*.txt")
    at = ("--address", cluster.jobs_url)

    code, output, errors = wavebound(
        "submit", job, *at, "--out", f"{bucket}/s", "--no-wait", env=cluster.environment
    )
    assert code == 0, errors
    shutil.rmtree(folder)
    code, summary, progress = wavebound(
        "logs", output.strip(), *at, "--follow", env=cluster.environment
    )

    assert code == 0, progress
    assert "mine.py:schedule" in summary
    assert "4/4 tasks" in progress
    assert "Certified: 2 of the 2 bounds" in summary
    assert load(f"{bucket}/s", solvers="mine.py:schedule").objective.tolist() == pytest.approx(
        [0.06, 0.06]
    )
    read = Store.open(f"{bucket}/s").location.read
    assert read("figures/tiny-objective.pdf").startswith(b"%PDF")
    assert read("figures/own.pdf").startswith(b"%PDF")
    assert float(read("figures/t.csv").split(b",")[-1]) == 2
    assert cluster.environment["RAY_AUTH_TOKEN"] not in summary + progress


def test_stop_keeps_what_has_finished(cluster, tmp_path):
    store, at, env = tmp_path / "store", ("--address", cluster.jobs_url), cluster.environment
    with started("submit", gated_job(tmp_path), *at, "--out", store, env=env) as submit:
        job_id = submit.stderr.readline().split()[-1]
        wait_until(lambda: part_count(store) or submit.poll() is not None)
        before = len(stored(store))
        assert "stopped" in wavebound("stop", job_id, *at, env=env)[1]
        _, errors = submit.communicate(timeout=60)

    assert submit.returncode == 130
    assert "Finished rows are stored" in errors
    assert before < len(stored(store)) < 3000
    assert f"{job_id}  stopped  tiny  {store}" in wavebound("status", *at, env=env)[1]


def test_a_cluster_with_no_room_says_so(cluster, tmp_path):
    job = write_job(tmp_path, cpus_per_task=64)
    arguments = ("--address", cluster.address, "--out", tmp_path / "store", "--wait", 0)
    code, _, errors = wavebound("run", job, *arguments, env=cluster.environment)
    assert code == 2
    assert "no node has 64 CPU" in errors


@pytest.mark.parametrize("command", ["run", "submit"])
def test_a_wrong_token_and_a_closed_port_are_refused_with_the_cure(cluster, tmp_path, command):
    arguments = (command, write_job(tmp_path), "--out", tmp_path / "store", "--address")
    address = cluster.address if command == "run" else cluster.jobs_url
    env = cluster.environment | {"RAY_AUTH_TOKEN": "not-the-token"}

    code, _, errors = wavebound(*arguments, address, env=env)
    assert (code, "refused the token" in errors, "not-the-token" in errors) == (2, True, False)

    code, _, errors = wavebound(*arguments, f"127.0.0.1:{free_port()}", env=env)
    assert (code, "cannot reach" in errors) == (2, True)


def test_mismatched_versions_are_explained():
    error = RuntimeError("Version mismatch: The cluster was started with:\n    Ray: 2.9.0")
    explained = str(explain_join_failure("127.0.0.1:1", error))
    assert "Ray: 2.9.0" in explained
    assert platform.python_version() in explained


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("results", "would lie in the job's temporary folder"),
        ("/tmp/ray/store", "would vanish"),
        ("s3://key:secret@bucket/store", "keys in an s3:// address"),
        ("/srv/store", "the largest file is mine.py"),
    ],
)
def test_a_submission_that_would_fail_is_refused_before_any_contact(
    tmp_path, capfd, monkeypatch, out, cause
):
    monkeypatch.setattr(upload, "_MAX_UPLOAD_BYTES", 10)
    address = f"http://127.0.0.1:{free_port()}"
    code, _, errors = invoke(
        capfd, "submit", write_job(tmp_path), "--address", address, "--out", out
    )
    assert code == 2
    assert cause in errors
    assert "secret@" not in errors
