"""Runs on a private Ray, as on a laptop."""

import os
import signal
from pathlib import Path

import pandas as pd
import psutil

from tests.runner.commands import (
    WHOLE_SLOT,
    is_alive,
    part_count,
    started,
    stored,
    wait_until,
    write_job,
)
from wavebound.runner import run

TROUBLE = f"""{WHOLE_SLOT}
import os, time

def gated(instance, rng):
    time.sleep(0 if os.path.exists("gate") else 0.05)
    return schedule(instance, rng, spare=int(rng.integers(3)))
"""


def test_the_quick_start_runs_on_two_actors_and_plain_pandas_reads_it(tmp_path, monkeypatch):
    def closure(instance, rng, rule):
        import beside_the_script

        return rule(beside_the_script.ANSWER) if tmp_path else 1

    (tmp_path / "beside_the_script.py").write_text("ANSWER = None")
    monkeypatch.syspath_prepend(tmp_path)
    own = {"name": closure, "rule": lambda answer: answer}
    rows = run("quickstart", tmp_path, workers=2, solvers=["exact", "greedy", own], quiet=True)

    plain = pd.read_parquet(tmp_path / "results")
    assert len(plain) == len(rows) == plain.task_id.nunique()
    assert plain.worker.nunique() == 2
    exact, greedy, own = (
        plain[plain.solver == name].set_index("instance_id").sort_index()
        for name in ("exact", "greedy", "closure")
    )
    assert set(exact.status) <= {"optimal", "infeasible"}
    assert set(own.status) == {"unknown"}
    assert not (greedy.objective < exact.lower_bound * (1 - 1e-9)).any()


def test_ctrl_c_and_kill_9_lose_and_double_nothing(tmp_path):
    job = write_job(tmp_path, TROUBLE, samples=1500, solvers=["mine.py:gated"])
    store = tmp_path / "store"
    command = ("run", job, "--out", store, "--workers", 2)

    with started(*command) as process:
        wait_until(lambda: part_count(store) or process.poll() is not None)
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        sockets = [socket for member in family for socket in member.net_connections()]
        seen = len(stored(store))
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, output, "Traceback" in errors) == (130, "", False)
    assert len(stored(store)) > seen
    addresses = {end.ip for socket in sockets for end in (socket.laddr, socket.raddr) if end}
    assert addresses <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    wait_until(lambda: not any(map(is_alive, family)), 30)

    parts = part_count(store)
    with started(*command) as process:
        wait_until(lambda: part_count(store) > parts or process.poll() is not None)
        family = psutil.Process(process.pid).children(True)
        [folder] = {each.cmdline()[-1] for each in family if "rm -rf" in " ".join(each.cmdline())}
        process.kill()
    wait_until(lambda: not any(map(is_alive, family)) and not Path(folder).exists(), 30)

    (tmp_path / "gate").touch()
    run(job, store, workers=0, quiet=True)
    calm = run(job, tmp_path / "calm", workers=0, quiet=True)
    rows = stored(store).sort_values("sample")
    assert rows["sample"].tolist() == list(range(1500))
    assert rows.objective.tolist() == calm.sort_values("sample").objective.tolist()
