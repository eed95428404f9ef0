"""Which code and which spec stand behind a store's rows, and whether figures would mix them."""

from collections import defaultdict

import numpy as np
import pandas as pd

from ....channel.arrays import Bools
from ...spec.job import Revision
from ...store.records import is_outdated, last_runs, solver_revisions
from ...store.views import SOLVER_ID, Results, last_points, quote_text

SETTINGS = "options, time_limit_s, requested_gap"
LATEST_HINT = "--latest (latest=True) shows the last run alone"


def withdrawn(results: Results) -> str:
    """The SQL condition for a row whose proof a correction has replaced.

    Its run's record shows an earlier version of the method, or nothing but the code tells it from
    the rows that replaced it. A row that only another limit or option has replaced still counts.
    """
    variants = results.sql.execute(f"""
        SELECT DISTINCT job, solver, problem, {SOLVER_ID}, hash(seed, {SETTINGS}),
            row_position IN (FROM replaced_rows)
        FROM stored_rows WHERE EXISTS (FROM replaced_rows)
    """).fetchall()
    known = solver_revisions(results.records)
    standing: dict[tuple[str, str, int], set[str]] = defaultdict(set)
    for job, solver, _, solver_id, settings, replaced in variants:
        if not replaced:
            standing[job, solver, settings].add(solver_id)
    corrected = [
        f"({', '.join(map(quote_text, (job, solver, problem, solver_id)))})"
        for job, solver, problem, solver_id, settings, replaced in variants
        if replaced
        if standing[job, solver, settings] - {solver_id}
        or is_outdated(problem, known.get((problem, solver_id), Revision()))
    ]
    if not corrected:
        return "false"
    return f"""
        row_position IN (FROM replaced_rows)
        AND (job, solver, problem, {SOLVER_ID}) IN (VALUES {", ".join(corrected)})
    """


def of_earlier_spec(results: Results, kinds: pd.DataFrame) -> Bools:
    """Whether each kind of row is of a scenario that its job's last run lacks, under any seed."""
    last = {
        (job, point)
        for job, run in last_runs(results.records).items()
        for point in last_points(results.sql, job, run)
    }
    in_last = [key in last for key in zip(kinds["job"], kinds["point_id"], strict=True)]
    scenarios = kinds.assign(in_last=in_last).groupby(["job", "point"])["in_last"]
    return ~np.asarray(scenarios.transform("any"), bool)


def version_warnings(results: Results, kinds: pd.DataFrame) -> list[str]:
    """Of solvers whose rows come from several versions, or from one that has been corrected."""
    known, warnings = solver_revisions(results.records), []
    names = ["job", "solver", "problem", "seed", "solver_id", "settings"]
    variants = kinds.loc[:, names].dropna(subset="solver_id").drop_duplicates()
    for _, own in variants.groupby(["job", "solver"]):
        rows = own.to_dict("records")
        job, solver = rows[0]["job"], rows[0]["solver"]
        revisions = [known.get((row["problem"], row["solver_id"]), Revision()) for row in rows]
        # An id changes with the seed too, so across seeds only its parts can be compared.
        count = max(
            *own.groupby("seed", dropna=False)["solver_id"].nunique(),
            len({row["settings"] for row in rows}),
            len(set(revisions) - {Revision()}),
        )
        if any(
            is_outdated(row["problem"], revision)
            for row, revision in zip(rows, revisions, strict=True)
        ):
            warnings.append(
                f"job {job}: rows of {solver} come from an earlier version of that method, which "
                "has been corrected since; run the job again before you publish its bounds"
            )
        if count > 1:
            warnings.append(
                f"job {job}: the rows of {solver} come from {count} versions of its code, options "
                f"or limits, and its means mix them; run the job again with all its samples. "
                f"{LATEST_HINT}"
            )
    return warnings
