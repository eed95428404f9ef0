"""The selected rows as a data set: each instance once, with its best solution and its bounds."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from ....inputs.errors import InputError
from ....solvers.core.result import Sense
from ....solvers.problems import find_problem
from ...files.datasets import Dataset
from ...store.problems import stored_problem
from ...store.recall import Recall
from ...store.views import POINT_ID, Results
from ..statistics.optimum import INSTANCE_KEY, with_optima

_ROWS_PER_BATCH = 2000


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

    first = results.sql.sql("FROM samples LIMIT 1").to_arrow_table().to_pylist()[0]
    stored = stored_problem(results.store, results.records, first)
    base = stored.outline and stored.outline.variant_of
    for batch in results.sql.sql("FROM samples ORDER BY place").to_arrow_reader(_ROWS_PER_BATCH):
        for row in batch.to_pylist():
            dataset.add(row["instance_id"], stored.problem.adopted(recall.instance(row)))
            if row["solution"]:
                solution = json.loads(row["solution"])
                if base:  # Its keys may stand in any order.
                    solution = find_problem(base).solution.from_dict(solution).to_dict()
                dataset.add_solution(solution, typed=bool(base or not stored.outline))
    dataset.write(stored.reference_from(path.parent), bounds)
    return len(dataset), int(bounds["has_solution"].sum())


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
            SELECT job, problem, sense, instance_id, instance_digest, scenario, seed, "drop",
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
