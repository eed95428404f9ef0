"""The Ray that a run uses: a private one on this machine, or a cluster that is running."""

import logging
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..runtime.cpus import default_workers
from ..spec.job import Setting
from .errors import ClusterError
from .joining import explain_join_failure, require_joinable
from .package import copy_package
from .ray_settings import tamed_ray

DEFAULT_WAIT_S = 20.0
"""For a cluster that has no room."""

INSIDE_JOB = "inside-job"
"""The address that a submitted job's driver uses. Its code has been sent already."""

_OBJECT_STORE_BYTES = 200 << 20
_LONGEST_TEMP_PATH = 20
"""Ray's sockets lie deep in its folder, and a socket's path has at most 107 characters."""


@dataclass(frozen=True)
class Session:
    max_workers: int | None
    shares_files: bool
    """Whether workers can open the user's files where they are."""


@contextmanager
def ray_session(address: str | None, workers: int | None, setting: Setting) -> Iterator[Session]:
    """Without an address, a Ray that the caller has started is used and left running."""
    running: Any = sys.modules.get("ray")
    if running and running.is_initialized():
        if address is not None:
            raise ClusterError("this process is connected to Ray already; leave out the address")
        yield Session(workers, shares_files=False)
    elif address is None:
        workers = workers or default_workers(setting.cpus_per_task)
        with private_ray(workers * setting.cpus_per_task) as memory_mb:
            if (setting.memory_mb or 0) > memory_mb:
                raise ClusterError(f"memory_mb is more than the {memory_mb:.0f} MB that are free")
            yield Session(workers, shares_files=True)
    else:
        with _joined_ray(address):
            yield Session(workers, shares_files=False)


@contextmanager
def private_ray(cpus: int) -> Iterator[float]:
    """A Ray on loopback that leaves nothing behind. Yields the memory that it offers, in MB."""
    base = tempfile.gettempdir() if len(tempfile.gettempdir()) <= _LONGEST_TEMP_PATH else "/tmp"
    with (
        tamed_ray(private=True),
        tempfile.TemporaryDirectory(prefix="wb", dir=base, ignore_cleanup_errors=True) as folder,
        _connection(
            address="local",
            num_cpus=cpus,
            include_dashboard=False,
            object_store_memory=_OBJECT_STORE_BYTES,
            _temp_dir=folder,
            # At their usual low priority, workers would lose their time limits to other programs.
            _system_config={"enable_metrics_collection": False, "worker_niceness": 0},
        ) as ray,
    ):
        yield ray.cluster_resources().get("memory", 0) / 1e6


@contextmanager
def _joined_ray(address: str) -> Iterator[None]:
    with tamed_ray(private=False), tempfile.TemporaryDirectory() as folder:
        arguments: dict[str, Any] = {"address": "auto"}
        if address != INSIDE_JOB:
            arguments["address"] = require_joinable(address)
            arguments["runtime_env"] = {"py_modules": [str(copy_package(Path(folder)))]}
        with _connection(explain=True, **arguments):
            yield


@contextmanager
def _connection(*, explain: bool = False, **arguments: Any) -> Iterator[Any]:
    import ray

    in_main_thread = threading.current_thread() is threading.main_thread()
    on_sigterm = signal.getsignal(signal.SIGTERM)
    try:
        try:
            ray.init(logging_level=logging.ERROR, log_to_driver=False, **arguments)
        except Exception as error:
            if explain:
                raise explain_join_failure(arguments["address"], error) from None
            raise
        if in_main_thread:  # Ray's own handler dumps a stack and exits, with rows unwritten.
            signal.signal(signal.SIGTERM, on_sigterm or signal.SIG_DFL)
        yield ray
    finally:
        ray.shutdown()
