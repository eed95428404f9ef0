"""What it takes to repeat a paper: its jobs, and the values that it states."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field

from ...inputs.errors import in_file, match_name
from ...inputs.parameters import Parameters
from .exhibits import Names
from .job import Job
from .reading import BUNDLED, read_job


class Run(Parameters):
    """A bundled job, with changes as `--set` makes them."""

    job: str
    set: dict[str, Any] = Field(default_factory=dict)
    quick: dict[str, Any] = Field(default_factory=dict)
    """Further changes by default."""
    full: dict[str, Any] = Field(default_factory=dict)
    """Further changes for the paper's own counts and limits."""

    def read(self, *, full: bool) -> Job:
        return read_job(self.job, self.set | (self.full if full else self.quick))


class Printed(Parameters):
    """What the paper has in place of one of the jobs' figures or tables."""

    name: str
    title: str
    states: str
    table: str = ""
    """Lines of cells between bars, with the header first."""


class Rows(Parameters):
    solver: str
    where: str | None = None


class Claim(Rows):
    """A number that the paper states, and where to find ours."""

    claim: str
    paper: float | None = None
    says: str = ""
    """Its words, where it gives no number."""
    at_least: float | None = None
    at_most: float | None = None
    """The values that count as agreeing with those words."""
    job: str
    value: str = "objective"
    """As a table's, such as `median seconds`."""
    among: Names = ()
    """The solvers against which wins are counted."""
    over: Rows | None = None
    """Makes it a ratio of two means, with these rows below the line."""
    unit: str = ""
    cause: str = ""
    """Why ours differs, where that is known."""


class Paper(Parameters):
    authors: str
    title: str
    year: int | None = None
    notes: tuple[str, ...] = ()
    """What was chosen where the paper is silent, or with its results in view."""
    runs: tuple[Run, ...]
    printed: tuple[Printed, ...]
    claims: tuple[Claim, ...]


def bundled_papers() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(BUNDLED.glob("*/paper.toml"))}


def read_paper(name: str) -> tuple[str, Paper]:
    """With its name as it is spelt."""
    papers = bundled_papers()
    path = papers[name := match_name("paper", name, papers)]
    with in_file(path):
        return name, Paper.parse(tomllib.loads(path.read_text("utf-8")))
