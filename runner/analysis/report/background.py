"""The parts of a report that come after the numbers: failures, specs and provenance."""

import json
import textwrap
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import yaml

from ...store.records import Record
from ...store.views import FAILED, Results

_MOST_CAUSES = 25
_MOST_RUNS = 20
_MOST_CHARACTERS = 8_000


class Failure(NamedTuple):
    """The rows of one solver whose messages differ only in their numbers, and one of them."""

    rows: int
    job: str
    solver: str
    status: str
    instance_id: str
    message: str | None
    traceback: str | None


@dataclass(frozen=True)
class Run:
    title: str
    facts: dict[str, str]
    spec: str


def failures(results: Results) -> tuple[list[Failure], int]:
    """The commonest causes, and the number of all failed rows."""
    found = results.sql.execute(f"""
        SELECT sum(count(*)) OVER (), count(*) AS rows, job, solver, status, min(instance_id),
            arg_min(message, instance_id),
            arg_min(right(traceback, {_MOST_CHARACTERS}), instance_id)
        FROM selected WHERE {FAILED}
        GROUP BY job, solver, status, regexp_replace(message, '-?[0-9][0-9.e+-]*', '', 'g')
        ORDER BY rows DESC, 3, 4, 5, 6 LIMIT {_MOST_CAUSES}
    """).fetchall()
    return [Failure(*row[1:]) for row in found], found[0][0] if found else 0


def runs(results: Results, jobs: Collection[str]) -> tuple[list[Run], int]:
    """The latest runs of these jobs, newest first, and the number of all."""
    records = [record for record in results.records if record.get("job") in jobs]
    return [_run(record) for record in reversed(records[-_MOST_RUNS:])], len(records)


def _run(record: Record) -> Run:
    spec = yaml.safe_dump(
        record.get("spec", {}), sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    if len(spec) > _MOST_CHARACTERS:
        spec = f"{spec[:_MOST_CHARACTERS]}\n# The rest is in the store's folder runs."
    facts = {
        key.replace("_", " "): textwrap.shorten(_fact(value), _MOST_CHARACTERS // 8)
        for key, value in record.items()
        if key not in ("job", "spec") and value not in (None, [], {})
    }
    return Run(f"{record['job']}, run {record.get('run_id', '')}", facts, spec)


def _fact(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_fact(item)}" for key, item in value.items())
    if isinstance(value, list):
        return "; ".join(map(_fact, value))
    return value if isinstance(value, str) else json.dumps(value)
