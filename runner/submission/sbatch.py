"""The two batch scripts of a job on SLURM: an array of shards, and the summary that follows it."""

import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...inputs.errors import InputError

EXIT_FILE, SUMMARY_LOG = "exit", "summary.log"

_OPTION = re.compile(
    r"(?:-(?P<short>[A-Za-z]) ?|(?:--)?(?P<long>[a-z][a-z-]+)(?:[= ]|$))(?P<value>.*)"
)
_OURS = ("array", "a", "output", "o", "error", "e", "chdir", "D", "wait", "W")
_OURS += ("open-mode", "wrap", "test-only", "quiet", "Q")
_PLAIN = re.compile(r"[\w.,:%/+@=-]*", re.ASCII)


def shard_log(number: int | str) -> str:
    return f"shard-{number}.log"


@dataclass(frozen=True)
class Request:
    """What to ask of SLURM."""

    name: str
    shards: int
    cpus: int
    options: Sequence[str]
    """Of `sbatch`, such as `--qos=high`, `qos=high` or `-q high`. The last of a kind counts."""

    def __post_init__(self) -> None:
        for option in self.options:
            _directive(option)

    def shards_script(self, folder: Path) -> str:
        ours = [f"--array=0-{self.shards - 1}", _output(folder, shard_log("%a"))]
        shard = f'--shard "$SLURM_ARRAY_TASK_ID/{self.shards}"'
        return self._script(folder, self.name, ours, f"exec {_driver()} {shard}")

    def summary_script(self, folder: Path) -> str:
        ours = ["--cpus-per-task=1", _output(folder, SUMMARY_LOG)]
        command = f'{_driver()} --summary\ncode=$?\necho "$code" > {EXIT_FILE}\nexit "$code"'
        return self._script(folder, f"{self.name}-summary", ours, command)

    def _script(self, folder: Path, name: str, ours: list[str], command: str) -> str:
        name = re.sub(r"[^\w.-]+", "_", name, flags=re.ASCII)
        usual = [f"--job-name={name}", "--nodes=1", "--ntasks=1", f"--cpus-per-task={self.cpus}"]
        # A shard that is requeued after pre-emption resumes, and its log goes on.
        directives = [*usual, *map(_directive, self.options), *ours, "--open-mode=append"]
        head = "".join(f"#SBATCH {directive}\n" for directive in directives)
        return f"#!/bin/sh\n{head}\ncd {shlex.quote(str(folder))} || exit 2\n{command}\n"


def _driver() -> str:
    return shlex.join([sys.executable, "-P", "-u", "-m", "wavebound.runner.cli.submitted"])


def _directive(option: str) -> str:
    if not option.isprintable() or not (found := _OPTION.fullmatch(option.strip())):
        raise InputError(f"{option!r} is no option of sbatch, such as --qos=high on one line")
    if (found["short"] or found["long"]) in _OURS:
        raise InputError(f"{option} cannot be given, since submit sets or needs that itself")
    value = _word(found["value"])
    if found["short"]:
        return f"-{found['short']} {value}".rstrip()
    return f"--{found['long']}={value}" if value else f"--{found['long']}"


def _output(folder: Path, pattern: str) -> str:
    """SLURM reads the whole path as a pattern, its working folder too."""
    if "\\" in str(folder) or not str(folder).isprintable():
        raise InputError(f"SLURM takes no backslash or line break in a path: {str(folder)!r}")
    return "--output=" + _word(f"{str(folder).replace('%', '%%')}/{pattern}")


def _word(value: str) -> str:
    """It stays one in a directive, whatever it holds."""
    return value if _PLAIN.fullmatch(value) else '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'
