"""What a run says on standard error: its progress, and each kind of failure once."""

import html
import importlib
import re
import time
from collections.abc import Mapping
from datetime import timedelta
from types import TracebackType
from typing import Any, Self

from rich import progress
from rich.console import Console

_LOG_INTERVAL_S, _CELL_INTERVAL_S = 10.0, 0.25
_MAX_FAILURES_SHOWN = 20


class Display:
    """A bar on a terminal or in a notebook, and a line every few seconds in a log."""

    def __init__(
        self, name: str, total: int, pending: int, *, quiet: bool = False, resumes: bool = True
    ) -> None:
        self._console = Console(
            stderr=True, markup=False, highlight=False, emoji=False, force_jupyter=False
        )
        # Rich's bar would need ipywidgets there.
        self._cell = _CellBar() if Console().is_jupyter and not quiet else None
        self._quiet, self._resumes = quiet, resumes
        self._name, self._total, self._pending = name, total, pending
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
            disable=quiet or self._cell is not None or not self._console.is_interactive,
        )
        self._task = self._bar.add_task(name, total=self._total, completed=self._total - pending)

    def __enter__(self) -> Self:
        stored = f", {self._total - self._pending:,} stored" if self._resumes else ""
        self._show(f"{self._name}: {self._total:,} tasks{stored}")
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
        elif time.monotonic() - self._logged_s >= (
            _CELL_INTERVAL_S if self._cell else _LOG_INTERVAL_S
        ):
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
        if self._done > 1 and left:
            task_s = (self._logged_s - self._first_result_s) / (self._done - 1)
            text += f", time left {_clock(task_s * left)}"
        self._show(text)

    def _show(self, text: str) -> None:
        if self._cell:
            self._cell.show(self._total - self._pending + self._done, self._total, text)
        else:
            self.say(text)


class _CellBar:
    """A plain HTML bar under a notebook's cell, updated in place."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, done: int, total: int, text: str) -> None:
        bar = f'<progress value="{done}" max="{total}"></progress> {html.escape(text)}'
        content = {"text/html": bar, "text/plain": text}
        if self._handle is None:
            display = importlib.import_module("IPython.display").display
            self._handle = display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)


def _clock(seconds: float) -> timedelta:
    return timedelta(seconds=round(seconds))
