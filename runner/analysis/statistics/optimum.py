"""What a whole store proves about the optimum of each instance."""

from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....channel.arrays import Bools, Floats
from ....inputs.errors import InputError
from ....solvers.core.tolerances import FEASIBILITY
from ....solvers.core.violation import Violation
from ....solvers.problems import find_problem
from ...store.views import Results
from ..rows.stored_row import Row, recall
from .lineage import withdrawn

INSTANCE_KEY = "hash(instance_id)"
"""Stands for an instance, at a fifth of the cost of its text. It has 64 bits, so among a million
instances two share a key with a probability of 3e-8."""

_CONTRADICTIONS_NAMED = 3
_ROWS_PER_BATCH = 1000


def with_optima(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """Add what all rows of all jobs, replaced ones included, prove about each row's instance.

    The optimum lies between `best_objective` and `best_bound`. A checked solution outranks a
    bound: one that it passes by what the checker's slack is worth moves to it, and one that it
    passes by more marks the instance `contradicted`, and leaves it no bound.
    """
    query = f"SELECT instance_key, value, bound FROM ({_claims(results)})"
    claims = results.sql.sql(query).to_arrow_table()
    numbers, keys = pd.factorize(np.concatenate([rows["instance_key"], claims["instance_key"]]))
    instance, claimed = np.split(numbers, [len(rows)])
    value, bound = np.full((2, len(keys)), np.nan)
    np.fmin.at(value, claimed, claims["value"].to_numpy())
    np.fmax.at(bound, claimed, claims["bound"].to_numpy())

    contradicted = _passes(value, bound)
    suspects = np.intersect1d(np.flatnonzero(contradicted & (bound < np.inf)), instance)
    if suspects.size:
        exact = _values_without_slack(results, keys[suspects])
        contradicted[suspects] = _passes(exact, bound[suspects])

    value, bound, contradicted = value[instance], bound[instance], contradicted[instance]
    infeasible = (bound == np.inf) & ~contradicted
    bound = np.where(contradicted | infeasible, np.nan, np.where(bound > value, value, bound))
    sign = np.where(rows["maximised"], -1.0, 1.0)
    return rows.assign(
        instance=instance,
        best_objective=sign * value,
        best_bound=sign * bound,
        proven_infeasible=infeasible,
        contradicted=contradicted,
    )


def _claims(results: Results) -> str:
    """Every problem as one that minimises. To prove infeasibility is to prove an infinite bound."""
    return f"""
        SELECT *, {INSTANCE_KEY} AS instance_key, if(sense = 'max', -objective, objective) AS value,
            CASE WHEN {withdrawn(results)} THEN NULL WHEN status = 'infeasible' THEN 'inf'::DOUBLE
                WHEN sense = 'max' THEN -upper_bound ELSE lower_bound END AS bound
        FROM stored_rows
    """


def _passes(value: Floats, bound: Floats) -> Bools:
    return bound - value > FEASIBILITY * np.abs(value)


def _values_without_slack(results: Results, keys: NDArray[np.uint64]) -> Floats:
    """For each instance, the best that its suspect solutions are worth under exact constraints."""
    query = f"""
        SELECT instance_key, value, problem, instance_id, instance_digest, scenario, seed, "drop",
            "sample", solution
        FROM ({_claims(results)}) WHERE instance_key IN (SELECT unnest(?::UBIGINT[]))
        QUALIFY value < max(bound) OVER (PARTITION BY instance_key)
    """
    best = dict.fromkeys(keys.tolist(), np.inf)
    for batch in (
        results.sql.sql(query, params=[list(best)]).to_arrow_table().to_batches(_ROWS_PER_BATCH)
    ):
        for row in batch.to_pylist():
            key = row["instance_key"]
            best[key] = min(best[key], _without_slack(results, row))
    return np.array(list(best.values()))


def _without_slack(results: Results, row: Row) -> float:
    with suppress(InputError, Violation):  # What cannot be looked at again is not excused.
        problem = find_problem(row["problem"])
        if problem.without_slack and row["solution"]:
            instance, solution = recall(results, row)
            gain = problem.without_slack(instance, solution) - problem.check(instance, solution)
            return row["value"] + problem.sense.sign * gain
    return row["value"]


def distance(objective: Floats, optimum: Floats) -> Floats:
    """How much worse an objective is, as a share of the optimum: |z − z*| / z*.

    It is 0 where they are equal, and otherwise NaN unless the optimum is positive. It is monotone
    in z*, so the two best bounds give the two ends of the true distance.
    """
    excess = np.abs(objective - optimum)
    return np.divide(excess, optimum, out=np.where(excess == 0, 0.0, np.nan), where=optimum > 0)


def contradiction_warnings(results: Results, rows: pd.DataFrame) -> list[str]:
    """Which proofs a checked solution refutes."""
    refuted = (
        rows.loc[rows["contradicted"]].drop_duplicates("instance_key").set_index("instance_key")
    )
    if refuted.empty:
        return []
    query = f"""
        SELECT instance_key, instance_id, arg_max(solver, bound), max(bound), arg_min(solver, value)
        FROM ({_claims(results)}) WHERE list_contains(?::UBIGINT[], instance_key)
        GROUP BY ALL ORDER BY 2
    """
    named = refuted.index.sort_values()[:_CONTRADICTIONS_NAMED].tolist()
    lines = [
        f"CONTRADICTION: on {len(refuted):,} of the instances a checked solution refutes a proof, "
        "so a solver is wrong. No distance uses a bound of these instances. Do not publish that "
        "solver's bounds."
    ]
    for key, instance_id, prover, bound, finder in results.sql.execute(query, [named]).fetchall():
        sign, objective = -1 if refuted["maximised"][key] else 1, refuted["best_objective"][key]
        claim = "infeasibility" if bound == np.inf else f"the bound {sign * bound:.9g}"
        lines.append(
            f"  {instance_id}: {prover} claims {claim}, but {finder} has a solution of "
            f"{objective:.9g}"
        )
    return ["\n".join(lines)]
