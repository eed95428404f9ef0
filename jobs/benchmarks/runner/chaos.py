"""A run on two nodes that loses 20 actors, a node and its driver, beside a calm one."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd

from ..command import WAVEBOUND, wavebound
from .local_cluster import local_cluster

_ACTOR_KILLS = 20
_KILL_INTERVAL_S = 3.0
_JOB = ("run", "bench-runner-10ms", "--quiet")


def chaos(folder: Path) -> None:
    wavebound(*_JOB, "--out", folder / "calm")
    with local_cluster() as cluster:
        cluster.add_node()
        arguments = (*_JOB, "--out", str(folder / "rough"), "--address", cluster.address)
        driver = subprocess.Popen([WAVEBOUND, *arguments], env=os.environ | cluster.environment)
        killed: set[int] = set()
        while len(killed) < _ACTOR_KILLS and driver.poll() is None:
            time.sleep(_KILL_INTERVAL_S)
            alive = {pid for state, pid in cluster.actors() if state == "ALIVE"} - killed
            if alive:
                os.kill(min(alive), signal.SIGKILL)
                killed.add(min(alive))
        time.sleep(_KILL_INTERVAL_S)
        cluster.kill_node()
        time.sleep(3 * _KILL_INTERVAL_S)
        driver.kill()
        if driver.wait() != -signal.SIGKILL:
            raise RuntimeError("the job ended before all faults had struck")
        survived = len(_outcomes(folder / "rough"))
        cluster.add_node()
        wavebound(*arguments, env=cluster.environment)

    calm, rough = _outcomes(folder / "calm"), _outcomes(folder / "rough")
    print(f"{len(killed)} actors, a node and the driver killed, with {survived:,} rows stored")
    print(f"rows: {len(rough):,} against {len(calm):,}; all equal: {rough.equals(calm)}")


def _outcomes(store: Path) -> pd.DataFrame:
    columns = ["task_id", "instance_digest", "status", "objective", "lower_bound"]
    rows = pd.read_parquet(store / "results", columns=columns)
    return rows.sort_values("task_id", ignore_index=True)
