"""What a whole store proves about the optimum of each instance."""

from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....channel.arrays import Bools, Floats
from ....inputs.errors import InputError
from ....solvers.core.result import Trust
from ....solvers.core.tolerances import leeway
from ....solvers.core.violation import Violation
from ....solvers.own.instance import base_of
from ....solvers.problems import find_problem
from ...store.problems import stored_problem
from ...store.views import Results, quote_text
from ..rows.stored_row import Row, recall
from .lineage import withdrawn

INSTANCE_KEY = "hash(instance_id)"
"""Stands for an instance, at a fifth of the cost of its text. It has 64 bits, so among a million
instances two share a key with a probability of 3e-8."""

TRUSTS = (None, *Trust)
"""From a proof of wavebound's own to a bound that nothing but a user vouches for."""

_CONTRADICTIONS_NAMED = 3
_ROWS_PER_BATCH = 1000


def with_optima(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """Add what all rows of all jobs, replaced ones included, prove about each row's instance.

    The optimum lies between `best_objective` and `best_bound`. A checked solution outranks a
    bound: one that it passes by what the checker's slack is worth moves to it, and one that it
    passes by more marks the instance `contradicted`, and leaves it no bound. So does a solution
    that has refuted its problem's own bound. `trust` is the place in `TRUSTS` of what the best
    bound rests on.
    """
    query = f"SELECT instance_key, value, bound, trust, refutes FROM ({_claims(results)})"
    claims = results.sql.sql(query).to_arrow_table()
    numbers, keys = pd.factorize(np.concatenate([rows["instance_key"], claims["instance_key"]]))
    instance, claimed = np.split(numbers, [len(rows)])
    value, bound = np.full((2, len(keys)), np.nan)
    np.fmin.at(value, claimed, claims["value"].to_numpy())
    np.fmax.at(bound, claimed, claims["bound"].to_numpy())

    trust = np.full(len(keys), len(TRUSTS), np.int8)
    is_best = claims["bound"].to_numpy() == bound[claimed]
    np.minimum.at(trust, claimed[is_best], claims["trust"].to_numpy()[is_best])

    contradicted = _passes(value, bound)
    suspects = np.intersect1d(np.flatnonzero(contradicted & (bound < np.inf)), instance)
    if suspects.size:
        exact = _values_without_slack(results, keys[suspects])
        contradicted[suspects] = _passes(exact, bound[suspects])
    contradicted[claimed[claims["refutes"].to_numpy()]] = True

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
        trust=np.where(contradicted, len(TRUSTS), trust[instance]),
    )


def _claims(results: Results) -> str:
    """Every problem as one that minimises. To prove infeasibility is to prove an infinite bound."""
    trusts = " ".join(
        f"WHEN ends_with(message, {quote_text(each)}) THEN {TRUSTS.index(each)}" for each in Trust
    )
    return f"""
        SELECT *, {INSTANCE_KEY} AS instance_key, if(sense = 'max', -objective, objective) AS value,
            CASE WHEN {withdrawn(results)} THEN NULL WHEN status = 'infeasible' THEN 'inf'::DOUBLE
                WHEN sense = 'max' THEN -upper_bound ELSE lower_bound END AS bound,
            CASE {trusts} ELSE 0 END::TINYINT AS trust,
            status = 'invalid' AND trust = {TRUSTS.index(Trust.OWN)} AS refutes
        FROM stored_rows
    """


def _passes(value: Floats, bound: Floats) -> Bools:
    return bound - value > leeway(value)


def _values_without_slack(results: Results, keys: NDArray[np.uint64]) -> Floats:
    """For each instance, the best that its suspect solutions are worth under exact constraints."""
    query = f"""
        SELECT instance_key, value, problem, sense, instance_id, instance_digest, scenario, seed,
            "drop", "sample", solution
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
        own = stored_problem(results.store, results.records, row).outline
        problem = find_problem(own.variant_of if own else row["problem"])
        if problem.without_slack and row["solution"]:
            instance, given = recall(results, row)
            built_in, solution = base_of(instance), problem.solution.from_dict(given.to_dict())
            gain = problem.without_slack(built_in, solution) - problem.check(built_in, solution)
            return row["value"] + problem.sense.sign * gain
    return row["value"]


def distance(objective: Floats, optimum: Floats) -> Floats:
    """How much worse an objective is, as a share of the optimum: |z − z*| / |z*|.

    It is 0 where they are equal, and otherwise NaN where the optimum is 0.
    """
    excess = np.abs(objective - optimum)
    return np.divide(
        excess, abs(optimum), out=np.where(excess == 0, 0.0, np.nan), where=optimum != 0
    )


def distance_range(objective: Floats, best: Floats, bound: Floats) -> tuple[Floats, Floats]:
    """The least and the most that it can be, for an optimum between the best solution and bound.

    On either side of 0 the distance is monotone in the optimum, so the two give its ends. If 0 lies
    between them it has no upper end, unless the objective is 0 too.
    """
    ends = distance(objective, best), distance(objective, bound)
    spans_zero = (np.sign(best) * np.sign(bound) < 0) & (objective != 0)
    return np.fmin(*ends), np.where(spans_zero, np.nan, np.maximum(*ends))


def contradiction_warnings(results: Results, rows: pd.DataFrame) -> list[str]:
    """Which proofs a checked solution refutes."""
    refuted = (
        rows.loc[rows["contradicted"]].drop_duplicates("instance_key").set_index("instance_key")
    )
    if refuted.empty:
        return []
    query = f"""
        SELECT instance_key, instance_id, arg_max(solver, bound), max(bound),
            arg_min(solver, value), min(solver || ': ' || message) FILTER (refutes)
        FROM ({_claims(results)}) WHERE list_contains(?::UBIGINT[], instance_key)
        GROUP BY ALL ORDER BY 2
    """
    named = refuted.index.sort_values()[:_CONTRADICTIONS_NAMED].tolist()
    lines = [
        f"CONTRADICTION: on {len(refuted):,} of the instances a checked solution refutes a proof, "
        "so a solver is wrong. No distance uses a bound of these instances. Do not publish that "
        "solver's bounds."
    ]
    for key, instance_id, prover, bound, finder, own in results.sql.execute(
        query, [named]
    ).fetchall():
        if own:
            lines.append(f"  {instance_id}: {own}")
            continue
        sign, objective = -1 if refuted["maximised"][key] else 1, refuted["best_objective"][key]
        claim = "infeasibility" if bound == np.inf else f"the bound {sign * bound:.9g}"
        lines.append(
            f"  {instance_id}: {prover} claims {claim}, but {finder} has a solution of "
            f"{objective:.9g}"
        )
    return ["\n".join(lines)]
