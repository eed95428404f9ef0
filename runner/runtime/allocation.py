"""How much of this machine a run may use, by its cgroups and by what SLURM has given it."""

import os

from ...solvers.core import machine

_DRIVER_MB, _ACTOR_MB, _LEAST_TASK_MB = 450.0, 100.0, 300.0
"""What the driver with its Ray, each actor, and a small task take of memory that is not shared."""


def default_workers(cpus_per_task: int) -> int:
    """One for each CPU, if the memory is enough for so many."""
    given = _from_slurm("SLURM_CPUS_PER_TASK") or _from_slurm("SLURM_CPUS_ON_NODE")
    cpus = min(machine.cpus(), given or machine.cpus())
    return max(
        1,
        min(cpus // cpus_per_task, int((memory_mb() - _DRIVER_MB) / (_ACTOR_MB + _LEAST_TASK_MB))),
    )


def memory_mb() -> float:
    return min(machine.memory_limit_mb(), _slurm_memory_mb() or machine.memory_limit_mb())


def task_memory_mb(workers: int) -> float | None:
    """Each task's even share, where SLURM has set a limit that no cgroup shows the use of."""
    if (limit_mb := memory_mb()) >= 0.99 * machine.memory_limit_mb():
        return None
    return round(max((limit_mb - _DRIVER_MB) / workers - _ACTOR_MB, _LEAST_TASK_MB))


def _slurm_memory_mb() -> float:
    cpus = _from_slurm("SLURM_CPUS_ON_NODE") or 1
    return (
        (_from_slurm("SLURM_MEM_PER_NODE") or cpus * _from_slurm("SLURM_MEM_PER_CPU")) * 2**20 / 1e6
    )


def _from_slurm(variable: str) -> int:
    return int(text) if (text := os.environ.get(variable, "")).isdecimal() else 0
