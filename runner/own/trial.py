"""Runs a user's code while a spec is read, so that its mistakes show before any task."""

import functools
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

from ...inputs.errors import InputError
from ...solvers.core.budget import DEFAULT_TIME_LIMIT_S
from ..containment.alarm import IMPORT_LIMIT_S, Alarm, generous_s
from ..containment.child import Child
from .loading import require_not_loading, surroundings
from .sources import is_installed

_PACKAGE = Path(__file__).parents[2]
_OWN_FOLDERS = [_PACKAGE / name for name in ("inputs", "channel", "solvers", "runner")]

_Answer = TypeVar("_Answer")


class Trial:
    """Calls functions in a child process, or else in this one. Any fault is an `InputError`."""

    def __init__(
        self,
        folder: Path,
        time_limit_s: float = DEFAULT_TIME_LIMIT_S,
        memory_mb: float | None = None,
        *,
        in_process: bool = False,
    ) -> None:
        self._folder, self._time_limit_s, self._memory_mb = folder, time_limit_s, memory_mb
        self.in_process = in_process
        self._child: Child | None = None

    def call(self, function: Callable[..., _Answer], *arguments: Any) -> _Answer:
        require_not_loading()
        bound = functools.partial(_answer, self._folder, function, *arguments)
        answer = bound() if self.in_process else self._in_child(bound)
        if isinstance(answer, InputError):
            raise answer
        return answer

    def close(self) -> None:
        """The next call gets a new process."""
        if child := self._child:
            self._child = None
            child.kill()

    def _in_child(self, function: Callable[[], Any]) -> Any:
        child = self._child = self._child or Child(functools.partial(_serve, self._time_limit_s))
        child.send(function)
        cause = None
        while not cause:
            if child.has_answer():
                try:
                    return child.connection.recv()
                except (EOFError, OSError):
                    cause = child.death().cause
            elif child.process.poll() is not None:
                cause = child.death().cause
            else:
                cause = child.excess(self._time_limit_s, self._memory_mb)
        self.close()
        return InputError(cause)


def explained(error: BaseException) -> InputError:
    """What a user's code raised, with the last line of theirs that ran."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if _is_users(frame.filename)]
    if isinstance(error, InputError) and not theirs:
        return error
    cause = "".join(traceback.format_exception_only(error)).strip().splitlines()[-1]
    cause = str(error) if isinstance(error, InputError) else cause
    places = [f"{Path(frame.filename).name}, line {frame.lineno}" for frame in theirs[-1:]]
    return InputError(": ".join([*places, cause]))


def _is_users(filename: str) -> bool:
    path = Path(filename)
    is_ours = any(path.is_relative_to(folder) for folder in _OWN_FOLDERS)
    return not (is_ours or is_installed(path) or filename.startswith("<frozen"))


def _answer(folder: Path, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        with surroundings(folder):
            return function(*arguments)
    except (Exception, SystemExit) as error:
        return explained(error)


def _serve(time_limit_s: float, connection: Connection, alarm: Alarm) -> None:
    alarm.part_limit_s = generous_s(time_limit_s)
    while True:
        function = connection.recv()
        alarm.set(IMPORT_LIMIT_S, "loading it")
        answer = function()
        alarm.set()
        connection.send(answer)
