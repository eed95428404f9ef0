"""How much of this machine a run may use."""

import os
import sys
from pathlib import Path


def default_workers(cpus_per_task: int) -> int:
    return max(1, _usable_cpus() // cpus_per_task)


def _usable_cpus() -> int:
    """The CPUs that this process may use, by its affinity and its container's quota."""
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    try:
        quota_us, period_us = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return max(1, min(count, int(quota_us) // int(period_us)))
    except (OSError, ValueError):
        return count
