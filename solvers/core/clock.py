"""The solvers' clock: wall time that stands still during work that is not the solver's own."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol


class Watchdog(Protocol):
    """Ends a solve that overruns, and so must know when its clock stands still."""

    def hold(self, part: str | None) -> None: ...

    def release(self) -> None: ...


watchdogs: list[Watchdog] = []

_stopped_at_s: list[float] = []
_paused_total_s = 0.0


def now_s() -> float:
    return time.perf_counter() - _paused_total_s


def pause(part: str | None = None) -> None:
    """Stop the clock. Pauses nest, and a solve inside of one has a clock that runs.

    `part` names a user's function that runs meanwhile, and that gets a time limit of its own.
    """
    _stopped_at_s.append(time.perf_counter() - _paused_total_s)
    for watchdog in watchdogs:
        watchdog.hold(part)


def resume() -> None:
    global _paused_total_s
    for watchdog in watchdogs:
        watchdog.release()
    _paused_total_s = time.perf_counter() - _stopped_at_s.pop()


@contextmanager
def paused(part: str | None = None) -> Iterator[None]:
    """For such work as loading a library, or checking an answer."""
    pause(part)
    try:
        yield
    finally:
        resume()
