"""Work on many rows, in several processes of this machine."""

import itertools
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import Any, TypeVar

from ....inputs.errors import InputError

_BATCH_S, _LARGEST_BATCH = 0.2, 200
_BATCHES_PER_WORKER = 2

_Answer = TypeVar("_Answer")
_Task = TypeVar("_Task", bound=tuple[Any, ...])


def in_processes(
    function: Callable[..., _Answer], tasks: Iterator[_Task], workers: int
) -> Generator[tuple[_Task, _Answer], None, None]:
    """Each task with `function(*task)`, as they finish. With 0 workers, in this process.

    Batches grow from one task to a length of about `_BATCH_S`.
    """
    if not workers:
        yield from ((task, function(*task)) for task in tasks)
        return
    running: dict[Future[tuple[list[_Answer], float]], list[_Task]] = {}
    others, size = set(multiprocessing.active_children()), 1
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            while (batch := list(itertools.islice(tasks, size))) or running:
                if batch:
                    running[pool.submit(_answer_batch, function, batch)] = batch
                if batch and len(running) < _BATCHES_PER_WORKER * workers:
                    continue
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    (answers, seconds), done = future.result(), running.pop(future)
                    size = max(
                        1, min(int(len(done) * _BATCH_S / seconds), 2 * size, _LARGEST_BATCH)
                    )
                    yield from zip(done, answers, strict=True)
        except BrokenExecutor:
            raise InputError("a helping process was killed, perhaps for lack of memory") from None
        finally:
            if running:  # One task can take hours.
                for child in set(multiprocessing.active_children()) - others:
                    child.terminate()


def _start_worker() -> None:
    """Ctrl-C is for the parent to answer, and a parent that is killed takes its workers along."""
    logging.getLogger("wavebound.runner.store.problems").disabled = True  # The parent has warned.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _answer_batch(
    function: Callable[..., _Answer], tasks: list[_Task]
) -> tuple[list[_Answer], float]:
    started_s = time.perf_counter()
    return [function(*task) for task in tasks], time.perf_counter() - started_s
