"""The statistics of one study, for each solver at each point, as the manual defines them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....channel.arrays import Ints
from ....solvers.core.result import Status
from ....solvers.core.tolerances import FEASIBILITY
from .estimates import Estimates, estimate, optimum_range
from .measures import LEVELS, Measure
from .pairing import Pairing
from .studies import Study

TIME_QUANTILES = {"seconds_p10": 0.1, "seconds_median": 0.5, "seconds_p90": 0.9, "seconds_max": 1.0}

Statistics = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Aggregate:
    """The labels and the statistics of each cell, kept apart since their names may clash."""

    study: Study
    labels: pd.DataFrame
    statistics: Statistics
    paired: bool = True
    baseline: str | None = None

    @property
    def distance_ends(self) -> tuple[str, ...]:
        """The statistics that show it. From the best known solution, it is one number."""
        high = "distance_low" if self.study.against_best_known else "distance_high"
        return ("distance_low", high, "distance_ci_low", "distance_ci_high")

    def take(self, cells: Ints) -> "Aggregate":
        statistics = {name: values[cells] for name, values in self.statistics.items()}
        return replace(self, labels=self.labels.take(cells), statistics=statistics)


def aggregate(
    study: Study,
    by: Sequence[str] | None = None,
    *,
    paired: bool = True,
    baseline: str | None = None,
) -> Aggregate:
    """Group by solver and by the labels `by`, which are all of the study's unless given."""
    by = study.axes if by is None else list(by)
    pairing = Pairing(study, by, paired=paired)
    examples = pairing.examples()
    columns = {
        "solver": study.rows["solver"].take(examples).to_numpy(object),
        **_outcomes(study, pairing),
        **_objectives(study, pairing),
        **_distances(study, pairing),
        **(_differences(study, pairing, baseline) if baseline else {}),
        **_times(study, pairing),
        **_measures(study, pairing),
    }
    labels = study.labels.loc[:, by].take(examples).reset_index(drop=True)
    return Aggregate(study, labels, columns, paired, baseline)


def _named(name: str, estimates: Estimates) -> Statistics:
    values = (estimates.value, estimates.ci_low, estimates.ci_high)
    return dict(zip((name, f"{name}_ci_low", f"{name}_ci_high"), values, strict=True))


def _means(study: Study, pairing: Pairing, *names: str, suffix: str = "") -> Statistics:
    columns = {}
    for name in names:
        columns |= _named(name + suffix, estimate(study, pairing, Measure(name)))
    return columns


def _outcomes(study: Study, pairing: Pairing) -> Statistics:
    cells, status = pairing.cells, study.rows["status"]
    solvable = np.isfinite(study.numbers("best_objective"))
    return {
        "instances": np.bincount(cells.group),
        **{each.value: cells.count((status == each.value).to_numpy()) for each in Status},
        **_means(study, pairing, "infeasible", suffix="_share"),
        "contradicted": cells.count(study.rows["contradicted"].to_numpy(bool)),
        "certified": cells.count(study.certified),
        "solvable": cells.count(solvable),
        "missed": cells.count(solvable & ~pairing.solved),
        **_means(study, pairing, "missed", suffix="_share"),
    }


def _objectives(study: Study, pairing: Pairing) -> Statistics:
    cells, paired = pairing.cells, pairing.paired
    bounded = paired & np.isfinite(study.numbers(study.bound_column))
    answered = bounded | (paired & pairing.solved)
    used = cells.count(answered)
    lower, upper = optimum_range(study, pairing)
    from_files = cells.count(study.rows["from_file"].to_numpy(bool)) > 0
    return {
        "paired": used,
        "left_out": pairing.instances(np.ones_like(paired)) - used,
        "bounded": cells.count(bounded),
        "clusters": cells.count_clusters(answered),
        "clustered_by": np.select([from_files, pairing.by_sample], ["file", "sample"], "drop"),
        **_means(study, pairing, *LEVELS, "gap"),
        "best_lower_bound": lower,
        "best_upper_bound": upper,
    }


def _distances(study: Study, pairing: Pairing) -> Statistics:
    found = estimate(study, pairing, Measure("distance"))
    return {
        "distance_instances": found.rows,
        "distance_low": found.least,
        "distance_high": np.where(study.against_best_known, np.nan, found.value),
        "distance_ci_low": found.ci_low,
        "distance_ci_high": found.ci_high,
    }


def _differences(study: Study, pairing: Pairing, baseline: str) -> Statistics:
    objective = study.numbers("objective")
    reference = pairing.spread(objective, (study.rows["solver"] == baseline).to_numpy())
    difference = np.where(pairing.paired, objective - reference, np.nan)
    loss, slack = study.sense.sign * difference, FEASIBILITY * np.abs(reference)
    names = ("difference", "difference_ci_low", "difference_ci_high")
    return {
        **dict(zip(names, pairing.cells.mean(difference), strict=True)),
        "wins": pairing.cells.count(loss < -slack),
        "ties": pairing.cells.count(np.abs(loss) <= slack),
        "losses": pairing.cells.count(loss > slack),
    }


def _times(study: Study, pairing: Pairing) -> Statistics:
    seconds = study.numbers("seconds")
    quantile = pairing.cells.quantiles(seconds, np.isfinite(seconds))
    quantiles = {name: quantile(level) for name, level in TIME_QUANTILES.items()}
    return _means(study, pairing, "seconds") | quantiles


def _measures(study: Study, pairing: Pairing) -> Statistics:
    columns = {}
    for measure in further_measures(study):
        columns |= _named(measure.name, estimate(study, pairing, measure))
    return columns


def further_measures(study: Study) -> list[Measure]:
    """Those that were asked for, and that a summary does not have anyway."""
    usual = (*LEVELS, "gap", "distance", "missed", "infeasible", "optimal", "seconds")
    return [measure for measure in study.measures if measure.name not in usual]
