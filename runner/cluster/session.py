"""The Ray that a run uses: a private one on this machine, or a cluster that is running."""

import logging
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...solvers.core.machine import is_on_network
from ..containment.guardian import guardian
from ..runtime import allocation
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
_PRIVATE_CONFIG = {
    "enable_metrics_collection": False,
    # At their usual low priority, workers would lose their time limits to other programs.
    "worker_niceness": 0,
    # Its monitor would kill a whole actor, and for the memory of other people's programs too.
    "memory_monitor_refresh_ms": 0,
}


@dataclass(frozen=True)
class Session:
    max_workers: int | None
    shares_files: bool
    """Whether workers can open the user's files where they are."""
    task_memory_mb: float | None = None
    """A limit for tasks that have none of their own."""


@contextmanager
def ray_session(address: str | None, workers: int | None, setting: Setting) -> Iterator[Session]:
    """Without an address, a Ray that the caller has started is used and left running."""
    running: Any = sys.modules.get("ray")
    if running and running.is_initialized():
        if address is not None:
            raise ClusterError("this process is connected to Ray already; leave out the address")
        yield Session(workers, shares_files=False)
    elif address is None:
        workers = workers or allocation.default_workers(setting.cpus_per_task)
        if (setting.memory_mb or 0) > (memory_mb := allocation.memory_mb()):
            raise ClusterError(f"memory_mb is more than the {memory_mb:.0f} MB that there are")
        with private_ray(workers * setting.cpus_per_task):
            yield Session(workers, True, allocation.task_memory_mb(workers))
    else:
        with _joined_ray(address):
            yield Session(workers, shares_files=False)


@contextmanager
def private_ray(cpus: int) -> Iterator[None]:
    """A Ray on loopback that leaves nothing behind."""
    with tamed_ray(private=True), _scratch_folder() as folder, ExitStack() as stack:
        # A scheduler ends a job by a SIGTERM to all its processes. Ray's inherit this mask, and so
        # stay up while the driver fetches the last rows.
        usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        try:
            stack.enter_context(
                _connection(
                    address="local",
                    num_cpus=cpus,
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=_OBJECT_STORE_BYTES,
                    _memory=round(1e6 * allocation.memory_mb()),
                    _temp_dir=folder,
                    _system_config=dict(_PRIVATE_CONFIG),
                )
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, usual)
        yield


@contextmanager
def _scratch_folder() -> Iterator[str]:
    """On a local disk, with a short path. It goes even if this process is killed."""
    base = tempfile.gettempdir()
    if len(os.fsencode(base)) > _LONGEST_TEMP_PATH or is_on_network(Path(base)):
        base = "/tmp"
    folder = tempfile.mkdtemp(prefix="wb", dir=base)
    watched, lifeline = os.pipe()
    cleaner = guardian('sleep 1; rm -rf -- "$1"', watched, folder, apart=True)
    os.close(watched)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        cleaner.kill()
        cleaner.wait()
        os.close(lifeline)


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
