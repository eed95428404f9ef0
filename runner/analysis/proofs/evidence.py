"""The selected rows, each with its solution and its certificate."""

import math
from collections.abc import Iterator

from ...store.views import FAILED, SOLVER_ID, Results, quote_name
from ..rows.stored_row import Row

STATED = (
    *("job", "problem", "instance_id", "solver", "params", "drop", "sample", "sense", "unit"),
    *("status", "objective", "lower_bound", "upper_bound", "message"),
)
"""The columns that say what a row states."""

_SOURCE = ("run_id", "task_id", "seed", "scenario", "instance_file", "instance_digest", "solution")
_ROWS_PER_BATCH = 256


def count_rows(results: Results) -> int:
    return results.sql.sql(f"SELECT count(*) FROM selected WHERE NOT {FAILED}").fetchall()[0][0]


def rows_with_evidence(results: Results) -> Iterator[Row]:
    """In the form of `audit.Row`. Failed rows state nothing, and are left out.

    A row that was given a certificate counts as certified, so the loss of that is a fault.
    """
    owed = {
        (record["run_id"], solver_id)
        for record in results.records
        for solver_id in record.get("certifying", ())
    }
    columns = ", ".join(
        f"selected.{quote_name(name)}" for name in (*STATED, *_SOURCE, *results.axes)
    )
    batches = results.sql.sql(f"""
        SELECT {columns}, {SOLVER_ID} AS "its solver", kept.complete AS "its completeness",
            kept.bound AS "its bound", kept.certificate AS "its certificate"
        FROM selected LEFT JOIN certificates AS kept USING (run_id, task_id) WHERE NOT {FAILED}
    """).to_arrow_reader(_ROWS_PER_BATCH)
    for row in (row for batch in batches for row in batch.to_pylist()):
        certified, bound = row.pop("its completeness"), row.pop("its bound")
        if (row["run_id"], row.pop("its solver")) in owed and certified is None:
            certified = True
        row["certificate"] = row.pop("its certificate")
        partial = certified is False and math.isfinite(bound)
        yield row | {"certified": certified, "certified_bound": bound if partial else None}
