"""Runs a paper's jobs into one store, and writes its page there."""

from typing import NamedTuple

from ...execution.driver import RunOptions, run_job
from ...spec.job import Job
from ...spec.paper import Paper
from ...store.store import Store, StoreName
from ...store.views import FAILED
from ..exhibits.checking import checked
from ..exhibits.writing import Made, make_exhibits, store_files, write_exhibits
from ..formats.table import Column, Table
from ..statistics.studies import read_studies
from .claims import Finding, claims_table, find
from .page import paper_page


class Reproduction(NamedTuple):
    claims: Table
    page: bytes
    files: list[str]
    """Where the page was written, unless a file of the user's has its name."""
    failed: int


def reproduce(
    name: str, paper: Paper, out: StoreName, options: RunOptions, *, full: bool
) -> Reproduction:
    jobs = [checked(run.read(full=full)) for run in paper.runs]
    made: dict[str, Made] = {}
    findings: dict[int, Finding] = {}
    failures, warnings = [], []
    for job in jobs:
        results, failed, _ = run_job(job, out, options)
        query = f"SELECT count(*) FROM results WHERE {FAILED}"
        failures.append(failed + results.sql.execute(query).fetchall()[0][0])
        warnings += read_studies(results).warnings
        exhibits = list(make_exhibits(results, job.name, job.exhibits))
        write_exhibits(results, job, exhibits)
        made |= {stem: each for stem, _, each in exhibits}
        claims = (each for each in enumerate(paper.claims) if each[1].job == job.name)
        findings |= {place: find(results, claim) for place, claim in claims}

    claims = claims_table([findings[place] for place in range(len(paper.claims))])
    page = paper_page(paper, made, claims, _counts(jobs, failures), warnings, full=full)
    files = store_files(Store.open(out), {f"{name}.html": page})
    return Reproduction(claims, page, files, sum(failures))


def _counts(jobs: list[Job], failures: list[int]) -> Table:
    numbers = {
        "points": [len(job.points) for job in jobs],
        "drops": [job.drops for job in jobs],
        "samples": [job.samples for job in jobs],
        "time limit (s)": [max(solver.time_limit_s for solver in job.solvers) for job in jobs],
        "failed tasks": failures,
    }
    columns = [Column(name, [f"{each:g}" for each in values]) for name, values in numbers.items()]
    return Table([Column("job", [job.name for job in jobs], numeric=False), *columns], 1)
