"""The selected rows as a data set: each instance once, with its best solution and its bounds."""

import json
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ....inputs.errors import InputError
from ....solvers.core.result import Sense
from ....solvers.own.instance import VARIANT_OF
from ....solvers.problems import find_problem
from ...files.datasets import Dataset
from ...runtime.allocation import default_workers
from ...spec.job import Point
from ...store.problems import stored_problem
from ...store.recall import Recall, fields_at
from ...store.views import POINT_ID, Results
from ..rows.parallel import in_processes
from ..rows.stored_row import Row
from ..statistics.optimum import INSTANCE_KEY, with_optima

_ROWS_PER_BATCH = 2000
_MANY, _MOST_WORKERS = 10_000, 4
"""More workers would only wait for the one that stacks what they draw."""


def write_dataset(results: Results, path: Path) -> tuple[int, int]:
    """In the order of their jobs' instances. Returns their number, and that of the solved."""
    dataset, recall = Dataset(path), Recall(results.store)
    _choose_samples(results)
    rows = (
        results.sql.sql(f"""
        SELECT {INSTANCE_KEY} AS instance_key, sense = 'max' AS maximised, objective
        FROM samples ORDER BY place
    """)
        .to_arrow_table()
        .to_pandas()
    )
    bounds = _bounds(with_optima(results, rows))

    point, first = next(_samples(results, recall))
    stored = stored_problem(results.store, results.records, first)
    base = stored.outline and stored.outline.variant_of
    workers = default_workers(1) if len(rows) > _MANY and point.scenario else 0
    with closing(_in_order(_samples(results, recall), min(workers, _MOST_WORKERS))) as samples:
        for row, fields in samples:
            if base and VARIANT_OF not in fields:
                fields = stored.problem.instance_from(fields).to_arrays()
            dataset.add(row["instance_id"], fields)
            if row["solution"]:
                solution = json.loads(row["solution"])
                if base:  # Its keys may stand in any order.
                    solution = find_problem(base).solution.from_dict(solution).to_dict()
                dataset.add_solution(solution, typed=bool(base or not stored.outline))
    dataset.write(stored.reference_from(path.parent), bounds)
    return len(dataset), int(bounds["has_solution"].sum())


def _samples(results: Results, recall: Recall) -> Iterator[tuple[Point, Row]]:
    query = f"SELECT DISTINCT {POINT_ID}, scenario FROM selected"
    scenarios = dict(results.sql.execute(query).fetchall())
    for batch in results.sql.sql("FROM samples ORDER BY place").to_arrow_reader(_ROWS_PER_BATCH):
        for row in batch.to_pylist():
            yield recall.point(row | {"scenario": scenarios[row["point"]]}), row


def _in_order(
    samples: Iterator[tuple[Point, Row]], workers: int
) -> Generator[tuple[Row, dict[str, Any]], None, None]:
    """Each row with the fields of its instance. Drawing those again takes most of the time."""
    early, place = {}, 1
    with closing(in_processes(fields_at, samples, workers)) as made:
        for (_, row), fields in made:
            early[row["place"]] = row, fields
            while place in early:
                yield early.pop(place)
                place += 1


def _choose_samples(results: Results) -> None:
    """Fill the table `samples`. A row whose process died does not know its instance."""
    sql = results.sql
    problems = [name for (name,) in sql.sql("SELECT DISTINCT problem FROM selected").fetchall()]
    if len(problems) > 1:
        raise InputError(f"the rows are of {' and '.join(sorted(problems))}; choose one with --job")
    latest_first = (point for record in results.records[::-1] for point in record.get("points", ()))
    points = list(dict.fromkeys(latest_first))
    order = {"point": pa.array(points, pa.string()), "rank": np.arange(len(points))}
    sql.register("point_order", pa.table(order))
    sql.execute(f"""
        CREATE OR REPLACE TABLE samples AS
        SELECT *, row_number() OVER (ORDER BY job, rank, point, "drop", "sample") AS place FROM (
            SELECT job, problem, sense, instance_id, instance_digest, seed, "drop",
                "sample", objective, solution, {POINT_ID} AS point
            FROM selected WHERE instance_digest IS NOT NULL
            QUALIFY row_number() OVER (
                PARTITION BY instance_id
                ORDER BY if(sense = 'max', -objective, objective) NULLS LAST, job, solver
            ) = 1
        ) LEFT JOIN point_order USING (point)
    """)
    if not sql.sql("FROM samples LIMIT 1").fetchall():
        raise InputError(f"{results.store.name}: no chosen row has an instance")


def _bounds(rows: pd.DataFrame) -> dict[str, np.ndarray]:
    """On one side the solution's own value, and on the other the best bound in the whole store."""
    sense = Sense.MAXIMISE if rows["maximised"].iloc[0] else Sense.MINIMISE
    objective = rows["objective"].to_numpy(np.float64)
    proven = np.where(rows["proven_infeasible"], sense.sign * np.inf, rows["best_bound"])
    lower, upper = (proven, objective) if sense is Sense.MINIMISE else (objective, proven)
    return {"lower_bound": lower, "upper_bound": upper, "has_solution": np.isfinite(objective)}
