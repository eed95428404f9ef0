"""What a whole store proves about the optimum of each instance."""

import logging

import numpy as np

from ...channel.arrays import Floats
from ...solvers.core.result import Sense
from ...solvers.core.tolerances import FEASIBILITY
from ..store.views import Results

_CONTRADICTIONS_NAMED = 3
_log = logging.getLogger(__name__)


def gather_optima(results: Results) -> None:
    """Make the table `optima`, from every row of every job, replaced ones included.

    The optimum lies between `best_objective` and `best_bound`. A checked solution outranks a
    bound: one that it passes within the checker's slack moves to it, and one that it passes by
    more, or a claim of infeasibility, marks the instance `contradicted` and leaves it no bound.
    """
    results.sql.execute(f"""
        CREATE TABLE IF NOT EXISTS optima AS
        WITH signed AS (
            SELECT *, if(sense = 'max', -1, 1) AS sign FROM stored_rows
        ), best AS (
            SELECT instance_id, min(sign) AS sign, min(quantity) AS quantity, min(unit) AS unit,
                min(sign * objective) AS value,
                max(if(sign > 0, lower_bound, -upper_bound)) AS bound,
                bool_or(status = 'infeasible') AS denied
            FROM signed GROUP BY instance_id
        )
        SELECT instance_id, quantity, unit,
            value IS NOT NULL AND (denied OR bound - value > {FEASIBILITY} * abs(value)) IS TRUE
                AS contradicted,
            denied AND value IS NULL AS proven_infeasible,
            sign * value AS best_objective,
            sign * if(contradicted, NULL, if(bound > value, value, bound)) AS best_bound
        FROM best
    """)


def distance(objective: Floats, optimum: Floats, sense: Sense) -> Floats:
    """How much worse an objective is, as a share of the optimum: |z − z*| / z*.

    It is 0 where they are equal, and otherwise NaN unless the optimum is positive. It is monotone
    in z*, so the two best bounds give the two ends of the true distance.
    """
    excess = sense.sign * (objective - optimum)
    return np.divide(excess, optimum, out=np.where(excess == 0, 0.0, np.nan), where=optimum > 0)


def warn_of_contradictions(results: Results) -> str | None:
    """Log, and return, which claims about the selected instances a checked solution refutes."""
    if not results.sql.execute("FROM optima WHERE contradicted LIMIT 1").fetchall():
        return None
    found = results.sql.execute(f"""
        WITH claims AS (
            SELECT *, CASE WHEN status = 'infeasible' THEN 'inf'::DOUBLE
                WHEN sense = 'max' THEN -upper_bound ELSE lower_bound END AS strength
            FROM stored_rows JOIN optima USING (instance_id)
            WHERE contradicted AND instance_id IN (SELECT instance_id FROM selected)
        )
        SELECT count(*) OVER (), instance_id, arg_max(solver, strength), max(strength), min(sense),
            min(solver) FILTER (objective = best_objective), min(best_objective)
        FROM claims GROUP BY instance_id ORDER BY instance_id LIMIT {_CONTRADICTIONS_NAMED}
    """).fetchall()
    if not found:
        return None
    lines = [
        f"CONTRADICTION: on {found[0][0]:,} of the instances a checked solution refutes a proof, "
        "so a solver is wrong. No distance uses a bound of these instances. Do not publish that "
        "solver's bounds."
    ]
    for _, instance_id, prover, strength, sense, finder, objective in found:
        claim = f"the bound {Sense(sense).sign * strength:.9g}"
        lines.append(
            f"  {instance_id}: {prover} claims {'infeasibility' if strength == np.inf else claim}, "
            f"but {finder} has a solution of {objective:.9g}"
        )
    _log.warning(text := "\n".join(lines))
    return text
