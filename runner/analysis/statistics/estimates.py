"""A measure's statistic in each cell. Summaries, tables and figures all take theirs from here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ....channel.units import to_db
from ....inputs.errors import InputError
from ....solvers.core.result import Sense, Status
from ....solvers.own.instance import is_own
from ....solvers.problems import find_problem
from .intervals import Estimate
from .measures import COSTS, DISTANCES, LEVELS, OUTCOMES, Measure
from .optimum import distance_range
from .pairing import Pairing
from .studies import Study

BEST_BOUNDS = ("best_bound", "best_objective")
"""As measures, the two sides of the optimum by all that the store proves."""
COUNTS = ("sum", "wins")
_QUANTILES = {"min": 0.0, "median": 0.5, "max": 1.0}


class Estimates(NamedTuple):
    """An entry for each cell. Of a proven range, `value` is the top and `least` the bottom."""

    value: Floats
    least: Floats
    ci_low: Floats
    ci_high: Floats
    rows: Ints
    """How many it is over."""


def row_values(study: Study, measure: Measure, *, least: bool = False) -> Floats:
    """Each row's own value, or NaN. Of a proven range it is the upper end, or else the `least`."""
    name, status = measure.name, study.rows["status"]
    if measure.per:
        above, below = row_values(study, replace(measure, per=None)), row_values(study, measure.per)
        return np.divide(above, below, out=np.full_like(above, np.nan), where=below > 0)
    if name in DISTANCES:
        objective, best = study.numbers("objective"), study.numbers("best_objective")
        bound = best if study.against_best_known else study.numbers("best_bound")
        if name == "distance":
            return distance_range(objective, best, bound)[0 if least else 1]
        ratio = _ratio(objective, best if least else bound)
        return ratio if name == "ratio" else to_db(ratio)
    if name in ("infeasible", "optimal"):
        return (status == name).to_numpy(np.float64)
    if name == "undecided":
        return (~status.isin(["infeasible", "optimal"])).to_numpy(np.float64)
    if name in OUTCOMES:
        unsolved = np.isnan(study.numbers("objective")).astype(np.float64)
        counts = name == "unsolved" or np.isfinite(study.numbers("best_objective"))
        return np.where(counts, unsolved, np.nan)
    values = study.numbers(name)
    if measure.family != "counters":
        return values
    # A solve that never reached a phase has no counter for it, which means 0.
    failed = status.isin([each.value for each in Status if each.failed]).to_numpy()
    counted = study.of_solvers_with(np.isfinite(values)) & ~failed
    return np.where(counted, np.where(np.isnan(values), 0.0, values), np.nan)


def estimate(
    study: Study, pairing: Pairing, measure: Measure, statistic: str = "mean"
) -> Estimates:
    """What describes a solution is over the paired instances; outcomes and costs are over all."""
    cells, values, name = pairing.cells, row_values(study, measure), measure.name
    require_statistic(measure, statistic)
    if statistic in COUNTS:
        if statistic == "wins":
            values = pairing.wins(-values if larger_is_better(study, measure) else values)
        total, unknown = cells.total(values), np.full(cells.size, np.nan)
        return Estimates(total, total, unknown, unknown, cells.count(np.isfinite(values)))
    quantile = _quantile(study, measure, statistic)

    def over(values: Floats, chosen: Bools) -> Estimate:
        if name in OUTCOMES:
            return cells.share(values > 0, chosen)
        if quantile is None:
            return cells.mean(values, chosen)
        return cells.quantile(values, chosen, quantile)

    if name in DISTANCES:
        # Both ends are over the same instances: those with a bound, or all if none has one.
        least = row_values(study, measure, least=True)
        bounded = pairing.solved & pairing.shared(np.isfinite(values))
        unbounded = pairing.solved & pairing.shared(np.isfinite(least))
        rated = np.where((cells.count(bounded) > 0)[cells.group], bounded, unbounded)
        low, high = over(least, rated).not_negative(), over(values, bounded)
        return Estimates(high.value, low.value, low.low, high.high, cells.count(rated))

    chosen = np.isfinite(values)
    if name not in (*OUTCOMES, *COSTS) and measure.family != "counters":
        chosen &= pairing.paired
    found, count = over(values, chosen), cells.count(chosen)
    if name in (*LEVELS, *BEST_BOUNDS, "gap"):
        # A mean bound over fewer instances could lie on the wrong side of the mean optimum.
        found = found.only(count == pairing.paired_instances)
    if name in ("gap", *COSTS):
        found = found.not_negative()
    return Estimates(found.value, found.value, found.low, found.high, count)


def require_statistic(measure: Measure, statistic: str) -> None:
    if measure.name in OUTCOMES and statistic not in ("mean", "sum"):
        raise InputError(f"{measure.name} is a share of the instances, and has no {statistic}")
    if measure.name in DISTANCES and statistic == "sum":
        raise InputError(f"{measure.name} is a range, and has no sum")


def is_count(measure: Measure, statistic: str) -> bool:
    """Whether the statistic is a number of instances, whatever the measure's unit."""
    return statistic == "wins" or (statistic == "sum" and measure.name in OUTCOMES)


def optimum_range(study: Study, pairing: Pairing, statistic: str = "mean") -> list[Floats]:
    """The two ends between which that statistic of the optimum lies."""
    sides = BEST_BOUNDS if study.sense is Sense.MINIMISE else BEST_BOUNDS[::-1]
    return [estimate(study, pairing, Measure(side), statistic).value for side in sides]


def larger_is_better(study: Study, measure: Measure) -> bool:
    """Raises `InputError` for a user's metric, of which that is not known."""
    if measure.family == "metrics" and measure.key not in _built_in_metrics(study):
        raise InputError(f"only you know which end of {measure.key} is better; ask for min or max")
    if measure.name == "optimal":
        return True
    return measure.name in (*LEVELS, *BEST_BOUNDS) and study.sense is Sense.MAXIMISE


def _built_in_metrics(study: Study) -> tuple[str, ...]:
    return () if is_own(study.problem) else find_problem(study.problem).metrics


def _quantile(study: Study, measure: Measure, statistic: str) -> float | None:
    if statistic == "worst":
        return 0.0 if larger_is_better(study, measure) else 1.0
    return quantile_level(statistic)


def quantile_level(statistic: str) -> float | None:
    if statistic.startswith("p"):
        return float(statistic[1:]) / 100
    return _QUANTILES.get(statistic)


def _ratio(objective: Floats, optimum: Floats) -> Floats:
    """The larger over the smaller."""
    positive = (objective > 0) & (optimum > 0)
    ratio = np.divide(
        objective, optimum, out=np.where(objective == optimum, 1.0, np.nan), where=positive
    )
    return np.maximum(ratio, 1 / ratio)
