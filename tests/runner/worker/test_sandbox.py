"""Each fault of a solver gives its own task a result with the cause, and harms no other task."""

import signal
from contextlib import closing

import psutil
import pytest

from tests.runner.commands import WHOLE_SLOT, is_alive, started, wait_until, write_job
from wavebound.channel import Streams
from wavebound.runner import write_instance
from wavebound.runner.execution.local import run_tasks
from wavebound.runner.files.file_root import FileRoot
from wavebound.runner.spec.reading import read_job
from wavebound.runner.worker.sandbox import Sandbox
from wavebound.runner.worker.tasks import Batch
from wavebound.solvers.core import machine
from wavebound.solvers.engines import child as mip_child
from wavebound.solvers.scfdma import Scenario

SECOND_CALL = f"""{WHOLE_SLOT}
import ctypes, os, signal, sys, time
import numpy as np
calls = 0

def faulty(instance, rng):
    global calls
    calls += 1
    if calls == 2:
        FAULT
    return schedule(instance, rng)
"""


def start(folder, fault, slice_s=1e9, **changes):
    code = SECOND_CALL.replace("FAULT", fault)
    job = read_job(write_job(folder, code, samples=3, solvers=["mine.py:faulty"], **changes))
    sandbox = Sandbox(job.setting, FileRoot())
    sandbox.start(Batch(job.solvers[0], [job.instance_key(index) for index in range(3)]), slice_s)
    return job, sandbox


@pytest.mark.parametrize(
    ("fault", "changes", "cause"),
    [
        ("ctypes.string_at(0)", {}, "crashed with SIGSEGV"),
        ("os._exit(3)", {}, "exited with code 3"),
        ("while True: pass", {"time_limit_s": 0.01}, "overran its time limit of 0.01 s"),
        ("hoard = np.ones(40_000_000); time.sleep(99)", {"memory_mb": 250}, "limit of 250 MB"),
    ],
    ids=["segfault", "exit", "endless loop", "memory"],
)
def test_a_fatal_fault_is_blamed_on_its_task_alone(tmp_path, fault, changes, cause):
    job, sandbox = start(tmp_path, fault, **changes)
    with closing(sandbox):
        finished, not_started = sandbox.harvest()
        sandbox.start(Batch(job.solvers[0], not_started), 1e9)
        finished += sandbox.harvest().finished

    results = [outcome.result for _, outcome in finished]
    assert [key.sample for key, _ in finished] == [0, 1, 2]
    assert [result.status for result in results] == ["feasible", "error", "feasible"]
    assert cause in results[1].message
    assert "_exit" in fault or "in faulty" in results[1].traceback


def test_a_crash_of_a_problems_own_function_is_blamed_on_it_and_on_its_task(tmp_path):
    (tmp_path / "own.py").write_text("""
import os
sense = "min"
def draw(streams): return {"sample": os.abort() if streams.sample == 0 else streams.sample}
def check(instance, solution): return os._exit(3) if instance.sample == 1 else 7
def schedule(instance, rng): return {}
""")
    keys = {"problem": "own.py", "scenario": {}, "samples": 3, "solvers": ["own.py:schedule"]}
    job = read_job(write_job(tmp_path, **keys))
    with run_tasks(
        job.setting, FileRoot(), job.solvers[0], map(job.instance_key, range(3))
    ) as done:
        drawn, checked, sound = (outcome.result for _, outcome in done)
    assert "SIGABRT (Aborted) in the draw of own.py" in drawn.message
    assert "exited with code 3 in the check of own.py" in checked.message
    assert sound.objective == 7


def test_a_kill_that_does_not_repeat_is_not_blamed_on_the_solver(tmp_path):
    _, sandbox = start(tmp_path, "os.kill(os.getpid(), signal.SIGKILL)")
    with closing(sandbox):
        assert [o.result.status for _, o in sandbox.harvest().finished] == ["feasible"] * 3


def test_a_slow_task_holds_up_neither_finished_nor_waiting_ones(tmp_path):
    fault = "open('reached', 'w')\n        while not os.path.exists('gate'): time.sleep(0.01)"
    _, sandbox = start(tmp_path, fault)
    with closing(sandbox):
        wait_until((tmp_path / "reached").exists)
        sandbox._stop_at_s = 0.0
        finished, not_started = sandbox.harvest()
        assert ([key.sample for key, _ in finished], sandbox.running.sample) == ([0], 1)
        assert [key.sample for key in not_started] == [2]

        (tmp_path / "gate").touch()
        assert [key.sample for key, _ in sandbox.harvest().finished] == [1]
        assert sandbox.running is None


def test_closing_ends_what_a_solver_started(tmp_path):
    fault = "open('pid', 'w').write(str(os.spawnlp(os.P_NOWAIT, 'sleep', 'sleep', '99')))"
    _, sandbox = start(tmp_path, fault)
    with closing(sandbox):
        sandbox.harvest()
    assert wait_until(lambda: has_ended(int((tmp_path / "pid").read_text())))


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_growing_task_is_stopped_before_the_containers_memory_is_gone(tmp_path, monkeypatch):
    growth = "hoard = [(np.ones(2_000_000), time.sleep(0.01)) for _ in range(150)]"
    _, sandbox = start(tmp_path, growth)
    child = psutil.Process(sandbox._child.process.pid)
    monkeypatch.setattr(machine, "memory", lambda: (600, 600 - child.memory_info().rss / 1e6))
    with closing(sandbox):
        (_, first), (_, second) = sandbox.harvest().finished
    assert first.result.status == "feasible"
    assert "600 MB for all were running out" in second.result.message


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_process_of_a_large_mip_ends_with_the_command(tmp_path, number):
    def mips():
        family = psutil.Process(process.pid).children(recursive=True)
        return [each for each in family if each.cmdline()[-1:] == [mip_child.__file__]]

    write_instance(
        Scenario(users=10, subcarriers=40, slots=10).draw(Streams(0)), tmp_path / "i.npz"
    )
    with started("solve", tmp_path / "i.npz", "--solver", "ip") as process:
        [mip] = wait_until(mips, 60)
        wait_until(lambda: mip.cpu_times().user > 0.3)
        process.send_signal(number)
        wait_until(lambda: not is_alive(mip), 10)
