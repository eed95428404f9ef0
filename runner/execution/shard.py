"""One of several even shares of a job's tasks."""

import re
from typing import NamedTuple

from ...channel.arrays import Bools, Ints
from ...inputs.errors import InputError
from ..spec.job import Job

_MOST_SHARDS = 10**9


class Shard(NamedTuple):
    """Tasks are dealt out in turn, solver by solver, so each share has as much of every kind."""

    number: int
    shards: int

    @classmethod
    def parse(cls, text: str) -> "Shard":
        found = re.fullmatch(r"\s*(\d{1,10})\s*/\s*(\d{1,10})\s*", str(text), re.ASCII)
        if not found or not int(found[1]) < int(found[2]) <= _MOST_SHARDS:
            raise InputError(f"a shard is I/N, with I from 0 to N - 1, such as 0/4; not {text!r}")
        return cls(int(found[1]), int(found[2]))

    def has(self, job: Job, solver: Ints | int, position: Ints) -> Bools:
        return (solver * job.instance_count + position) % self.shards == self.number

    def task_count(self, job: Job) -> int:
        return len(range(self.number, job.task_count, self.shards))

    def condition(self, job: Job) -> str:
        """The same as `has`, in SQL over the view `job_rows`."""
        task = f"(solver_index * {len(job.points):d} + point_index) * {job.drops * job.samples:d}"
        return f'({task} + "drop" * {job.samples:d} + "sample") % {self.shards:d} = {self.number:d}'

    def __str__(self) -> str:
        return f"{self.number}/{self.shards}"


WHOLE = Shard(0, 1)
