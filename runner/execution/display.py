"""What a run says on standard error: its progress, and each kind of failure once."""

import re
import time
from collections.abc import Mapping
from datetime import timedelta
from types import TracebackType
from typing import Any, Self

from rich import progress
from rich.console import Console

from ..spec.job import Job

_LOG_INTERVAL_S = 10.0
_MAX_FAILURES_SHOWN = 20


class Display:
    """A bar on a terminal, and a line every few seconds in a log."""

    def __init__(self, job: Job, pending: int, *, quiet: bool = False) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._quiet = quiet
        self._name, self._total, self._pending = job.name, job.task_count, pending
        self._done = self._failed = 0
        self._kinds_shown: set[tuple[str, str]] = set()
        self._started_s = self._first_result_s = self._logged_s = time.monotonic()
        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("time left"),
            progress.TimeRemainingColumn(),
            console=self._console,
            refresh_per_second=4,
            speed_estimate_period=300,
            redirect_stdout=False,
            disable=quiet or not (self._console.is_interactive or self._console.is_jupyter),
        )
        self._task = self._bar.add_task(
            job.name, total=self._total, completed=self._total - pending
        )

    def __enter__(self) -> Self:
        self.say(f"{self._name}: {self._total:,} tasks, {self._total - self._pending:,} stored")
        if self._pending and not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if not self._bar.disable:
            self._bar.stop()
        elif self._done:
            self._log_progress()

    def say(self, text: str) -> None:
        if not self._quiet:
            self._console.print(text, soft_wrap=True)

    def advance(self, tasks: int) -> None:
        if not self._done:  # Start-up says nothing about the time left.
            self._first_result_s = time.monotonic()
        self._done += tasks
        if not self._bar.disable:
            self._bar.advance(self._task, tasks)
        elif time.monotonic() - self._logged_s >= _LOG_INTERVAL_S:
            self._log_progress()

    def failure(self, row: Mapping[str, Any]) -> None:
        """Failures that differ only in their numbers are of one kind."""
        self._failed += 1
        kind = (row["solver"], re.sub(r"[-+.e]*\d[-+.e\d]*", "", row["message"]))
        if kind in self._kinds_shown or len(self._kinds_shown) >= _MAX_FAILURES_SHOWN:
            return
        self._kinds_shown.add(kind)
        where = row["instance_file"] or f"instance {row['instance_id']}"
        text = f"{row['solver']}: {row['status']} on {where}: {row['message']}"
        self._console.print(f"{text}\n{row['traceback'] or ''}".rstrip(), soft_wrap=True)

    def _log_progress(self) -> None:
        self._logged_s = time.monotonic()
        elapsed_s, left = self._logged_s - self._started_s, self._pending - self._done
        text = f"{self._name}: {self._total - left:,}/{self._total:,} tasks in {_clock(elapsed_s)}"
        text += f", {self._failed:,} failed" if self._failed else ""
        if self._done > 1:
            task_s = (self._logged_s - self._first_result_s) / (self._done - 1)
            text += f", time left {_clock(task_s * left)}"
        self.say(text)


def _clock(seconds: float) -> timedelta:
    return timedelta(seconds=round(seconds))
