"""A deadline that a sandbox process sets and its supervisor reads, with no message between them."""

import math
import mmap
import os
import struct
import time

_DEADLINE = struct.Struct("d")


class Alarm:
    def __init__(self, descriptor: int) -> None:
        os.ftruncate(descriptor, _DEADLINE.size)
        self._shared = mmap.mmap(descriptor, _DEADLINE.size)

    def set(self, seconds: float = math.inf) -> None:
        # The monotonic clock is the same for all processes of a machine.
        _DEADLINE.pack_into(self._shared, 0, time.monotonic() + seconds)

    @property
    def remaining_s(self) -> float:
        return _DEADLINE.unpack_from(self._shared)[0] - time.monotonic()
