"""What `status`, `logs` and `stop` need of whatever runs a submitted job."""

import re
import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ..runtime.secrets import redacted

RESULT_MARK = "| "
"""A log joins both streams, so the lines of standard output begin with this."""
STOP_GRACE_S = 60
"""For a stopped job to store its last rows."""

_PROGRESS_LINE = re.compile(r": [\d,/]+ tasks")


class SubmittedJob(NamedTuple):
    id: str
    state: str
    """pending, running, succeeded, failed or stopped."""
    name: str
    store: str
    exit_code: int | None
    message: str

    @property
    def ended(self) -> bool:
        return self.state not in ("pending", "running")


class Line(NamedTuple):
    text: str
    is_result: bool


def lines_of(log: str) -> list[Line]:
    """The whole ones so far."""
    whole = redacted(log).split("\n")[:-1]
    return [
        Line(f"{text.removeprefix(RESULT_MARK)}\n", text.startswith(RESULT_MARK)) for text in whole
    ]


class Scheduler(ABC):
    poll_s: float

    @abstractmethod
    def job(self, job_id: str) -> SubmittedJob: ...

    @abstractmethod
    def jobs(self) -> list[SubmittedJob]: ...

    @abstractmethod
    def logs(self, job_id: str) -> list[list[Line]]:
        """One for each of the job's drivers, always in the same order."""

    @abstractmethod
    def _cancel(self, job_id: str) -> None: ...

    @abstractmethod
    def _failure(self, job: SubmittedJob) -> int:
        """The exit code of a failed job. Raises where it never got to say why it failed."""

    def progress(self, job_id: str) -> list[str]:
        """The latest line of each driver."""
        found = (
            [text for text, _ in log if _PROGRESS_LINE.search(text)] for log in self.logs(job_id)
        )
        return [lines[-1].strip() for lines in found if lines]

    def follow(self, job_id: str) -> Iterator[Line]:
        """Each line as it comes, until the job ends."""
        shown = Counter[int]()
        while True:
            job = self.job(job_id)
            for number, log in enumerate(self.logs(job_id)):
                yield from log[shown[number] :]
                shown[number] = max(shown[number], len(log))
            if job.ended:
                return
            time.sleep(self.poll_s)

    def exit_code(self, job_id: str) -> int:
        """That of a job that has ended."""
        job = self.job(job_id)
        return self._failure(job) if job.state == "failed" else 130 * (job.state == "stopped")

    def stop(self, job_id: str) -> SubmittedJob:
        """Returns once the last rows are stored."""
        self._cancel(job_id)
        deadline_s = time.monotonic() + 1.25 * STOP_GRACE_S
        while not (job := self.job(job_id)).ended and time.monotonic() < deadline_s:
            time.sleep(min(self.poll_s, 1.0))
        return job
