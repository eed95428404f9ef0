"""The solvers' clock: wall time that stands still while kernels compile or load."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

pause_listeners: list[Callable[[bool], None]] = []
"""Told True when the clock stops and False when it runs again, for an outside watchdog."""

_pause_depth = 0
_paused_at_s = 0.0
_paused_total_s = 0.0


def now_s() -> float:
    return time.perf_counter() - _paused_total_s


def pause() -> None:
    """Stop the clock. Pauses nest, as the compilation of kernels does."""
    global _pause_depth, _paused_at_s
    _pause_depth += 1
    if _pause_depth == 1:
        _paused_at_s = time.perf_counter()
        for listener in pause_listeners:
            listener(True)


def resume() -> None:
    global _pause_depth, _paused_total_s
    _pause_depth -= 1
    if _pause_depth == 0:
        _paused_total_s += time.perf_counter() - _paused_at_s
        for listener in pause_listeners:
            listener(False)


@contextmanager
def paused() -> Iterator[None]:
    """For work that is not the solver's own, such as loading a library."""
    pause()
    try:
        yield
    finally:
        resume()
