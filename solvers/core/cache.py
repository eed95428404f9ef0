"""The folder on this machine that keeps compiled kernels."""

import atexit
import fcntl
import functools
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import filterfalse
from pathlib import Path
from typing import IO

from ...inputs.paths import user_path
from .machine import is_on_network

_lock: ContextVar[IO[str] | None] = ContextVar("compile_lock", default=None)


@functools.cache
def cache_folder() -> Path:
    """The first of the usual places that this user owns and can write to.

    Unless it is asked for, none is on a network: machines that compile at once can spoil a cache.
    """
    asked = os.environ.get("WAVEBOUND_CACHE_DIR")
    usual = [
        user_path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "wavebound",
        *(Path(each, f"wavebound-cache-{os.getuid()}") for each in (tempfile.gettempdir(), "/tmp")),
    ]
    for folder in [*([user_path(asked)] if asked else []), *filterfalse(is_on_network, usual)]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds machine code, so a folder that someone else made is not trusted.
            if folder.stat().st_uid == os.getuid() and os.access(folder, os.W_OK):
                return folder.absolute()
    private = tempfile.mkdtemp(prefix="wavebound-cache-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private)


@contextmanager
def compile_lock(name: str) -> Iterator[None]:
    """Keeps other processes from compiling the same kernels, once `claim_compiling` is called.

    Until then it is not held, so that any number of them load compiled kernels at once.
    """
    with (cache_folder() / f"{name}.lock").open("w") as lock:
        token = _lock.set(lock)
        try:
            yield
        finally:
            _lock.reset(token)


def claim_compiling() -> None:
    """Waits for whoever holds the lock. It ends with its block, or with this process."""
    if lock := _lock.get():
        with suppress(OSError):  # Some file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
