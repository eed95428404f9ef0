"""A deadline that a child process sets and its supervisor reads, with no message between them."""

import math
import mmap
import os
import struct
import time

IMPORT_LIMIT_S = 120.0
"""For loading a user's file."""
_COMPILE_LIMIT_S = 1800.0

_STATE = struct.Struct("d120s")


def generous_s(time_limit_s: float) -> float:
    """When code is killed that is not timed, or that stops itself with bounds."""
    return time_limit_s * 1.1 + 10.0


class Alarm:
    """It is the watchdog of the solvers' clock, and so waits while that stands still."""

    def __init__(self, descriptor: int) -> None:
        os.ftruncate(descriptor, _STATE.size)
        self._shared = mmap.mmap(descriptor, _STATE.size)
        self._held: list[tuple[float, str]] = []
        self.part_limit_s = math.inf
        """For each call of a user's function that is no solver."""

    def set(self, seconds: float = math.inf, part: str = "") -> None:
        # The monotonic clock is the same for all processes of a machine.
        state = _STATE.pack(time.monotonic() + seconds, part.encode(errors="replace"))
        self._shared[:] = state

    def hold(self, part: str | None) -> None:
        self._held.append((self.remaining_s, self.part))
        self.set(self.part_limit_s if part else _COMPILE_LIMIT_S, part or "")

    def release(self) -> None:
        self.set(*self._held.pop())

    @property
    def remaining_s(self) -> float:
        return _STATE.unpack_from(self._shared)[0] - time.monotonic()

    @property
    def part(self) -> str:
        """What runs, if it is not the solver."""
        return _STATE.unpack_from(self._shared)[1].rstrip(b"\0").decode(errors="ignore")
