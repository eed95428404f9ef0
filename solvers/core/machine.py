"""What this process may use of its machine, where a container or a scheduler has set limits."""

import functools
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_NETWORK_FILE_SYSTEMS = ("nfs", "lustre", "gpfs", "beegfs", "ceph", "cifs", "smb", "afs", "panfs")
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
"""In versions 2 and 1 of cgroups: the limit, the usage, and the prefix of the statistics."""


class Memory(NamedTuple):
    limit_mb: float
    free_mb: float
    """With the file cache, which the kernel gives back."""


def memory() -> Memory:
    """Of the host, or of the cgroup that has least free."""
    host = psutil.virtual_memory()
    found = [Memory(host.total / 1e6, host.available / 1e6)]
    for folder, limit, usage_file, prefix in _memory_limits():
        with suppress(OSError, ValueError, KeyError):
            statistics = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
            cache = sum(int(statistics[f"{prefix}{kind}_file"]) for kind in ("active", "inactive"))
            used = int((folder / usage_file).read_text()) - cache
            found.append(Memory(limit / 1e6, (limit - used) / 1e6))
    return min(found, key=lambda each: each.free_mb)


def memory_limit_mb() -> float:
    return min([psutil.virtual_memory().total, *(each[1] for each in _memory_limits())]) / 1e6


def cpus() -> int:
    """By the process's affinity and its cgroups' quotas."""
    affinity = getattr(os, "sched_getaffinity", None)
    counts = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    for folder in _cgroups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota_us, period_us = map(
                    int, " ".join((folder / n).read_text() for n in names).split()
                )
                counts += [max(quota_us // period_us, 1)] * (quota_us > 0)
    return min(counts)


def is_on_network(path: Path) -> bool:
    """Whether other machines share its file system. Locks, sockets and caches do badly there."""
    path = path.resolve()
    mounts = [
        each for each in psutil.disk_partitions(all=True) if path.is_relative_to(each.mountpoint)
    ]
    nearest = max(reversed(mounts), key=lambda each: len(each.mountpoint), default=None)
    return nearest is not None and nearest.fstype.removeprefix("fuse.").startswith(
        _NETWORK_FILE_SYSTEMS
    )


@functools.cache
def _memory_limits() -> list[tuple[Path, int, str, str]]:
    limits, total = [], psutil.virtual_memory().total
    for folder in _cgroups("memory"):
        for limit_file, usage_file, prefix in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                if (limit := int((folder / limit_file).read_text())) < total:
                    limits.append((folder, limit, usage_file, prefix))
    return limits


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's own and all above it. In a container, only the top one may be there."""
    lines = _MEMBERSHIP.read_text().splitlines() if _MEMBERSHIP.exists() else []
    for _, controllers, place in (line.split(":", 2) for line in lines):
        if not controllers or controller in controllers.split(","):
            top, below = _CGROUPS / (controllers and controller), Path(place.lstrip("/"))
            yield from (top / each for each in (below, *below.parents))
