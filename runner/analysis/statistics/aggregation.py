"""The statistics of one study, for each solver at each point, as the manual defines them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....channel.arrays import Ints
from ....solvers.core.result import Sense, Status
from ....solvers.core.tolerances import FEASIBILITY
from .intervals import Estimate, Groups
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
        **_times(study, pairing.cells),
        **_measures(study, pairing),
    }
    labels = study.labels.loc[:, by].take(examples).reset_index(drop=True)
    return Aggregate(study, labels, columns, paired, baseline)


def _named(name: str, estimate: Estimate) -> Statistics:
    return dict(zip((name, f"{name}_ci_low", f"{name}_ci_high"), estimate, strict=True))


def _outcomes(study: Study, pairing: Pairing) -> Statistics:
    cells, status = pairing.cells, study.rows["status"]
    infeasible = (status == Status.INFEASIBLE.value).to_numpy()
    solvable = np.isfinite(study.numbers("best_objective"))
    return {
        "instances": np.bincount(cells.group),
        **{each.value: cells.count((status == each.value).to_numpy()) for each in Status},
        **_named("infeasible_share", cells.share(infeasible, np.ones_like(infeasible))),
        "contradicted": cells.count(study.rows["contradicted"].to_numpy(bool)),
        "solvable": cells.count(solvable),
        "missed": cells.count(solvable & ~pairing.solved),
        **_named("missed_share", cells.share(~pairing.solved, solvable)),
    }


def _objectives(study: Study, pairing: Pairing) -> Statistics:
    cells, paired = pairing.cells, pairing.paired
    bounded = paired & np.isfinite(study.numbers(study.bound_column))
    answered = bounded | (paired & pairing.solved)
    needed, used = pairing.instances(paired), cells.count(answered)

    def complete_mean(column: str) -> Estimate:
        # A mean bound over fewer instances could lie on the wrong side of the mean optimum.
        values = study.numbers(column)
        return cells.mean(values, paired).only(cells.count(paired & np.isfinite(values)) == needed)

    best = ("best_bound", "best_objective")
    lower, upper = best if study.sense is Sense.MINIMISE else reversed(best)
    from_files = cells.count(study.rows["from_file"].to_numpy(bool)) > 0
    return {
        "paired": used,
        "left_out": pairing.instances(np.ones_like(paired)) - used,
        "bounded": cells.count(bounded),
        "clusters": cells.count_clusters(answered),
        "clustered_by": np.select([from_files, pairing.by_sample], ["file", "sample"], "drop"),
        **_named("objective", complete_mean("objective")),
        **_named("lower_bound", complete_mean("lower_bound")),
        **_named("upper_bound", complete_mean("upper_bound")),
        **_named("gap", complete_mean("gap").not_negative()),
        "best_lower_bound": complete_mean(lower).mean,
        "best_upper_bound": complete_mean(upper).mean,
    }


def _distances(study: Study, pairing: Pairing) -> Statistics:
    """Both ends are over the same instances: those with a bound, or all if none has one."""
    cells = pairing.cells
    least, most = study.distances()
    bounded = pairing.solved & pairing.shared(np.isfinite(most))
    unbounded = pairing.solved & pairing.shared(np.isfinite(least))
    rated = np.where((cells.count(bounded) > 0)[cells.group], bounded, unbounded)
    low, high = cells.mean(least, rated).not_negative(), cells.mean(most, bounded)
    return {
        "distance_instances": cells.count(rated),
        "distance_low": low.mean,
        "distance_high": high.mean,
        "distance_ci_low": low.low,
        "distance_ci_high": high.high,
    }


def _differences(study: Study, pairing: Pairing, baseline: str) -> Statistics:
    objective = study.numbers("objective")
    reference = pairing.spread(objective, (study.rows["solver"] == baseline).to_numpy())
    difference = np.where(pairing.paired, objective - reference, np.nan)
    loss, slack = study.sense.sign * difference, FEASIBILITY * np.abs(reference)
    return {
        **_named("difference", pairing.cells.mean(difference)),
        "wins": pairing.cells.count(loss < -slack),
        "ties": pairing.cells.count(np.abs(loss) <= slack),
        "losses": pairing.cells.count(loss > slack),
    }


def _times(study: Study, cells: Groups) -> Statistics:
    """Over all rows: leaving out the unsolved ones would hide the time that they took."""
    seconds = study.numbers("seconds")
    quantiles = (
        pd.Series(seconds).groupby(cells.group).quantile(np.array([*TIME_QUANTILES.values()]))
    )
    return {
        **_named("seconds", cells.mean(seconds).not_negative()),
        **dict(zip(TIME_QUANTILES, quantiles.to_numpy().reshape(cells.size, -1).T, strict=True)),
    }


def _measures(study: Study, pairing: Pairing) -> Statistics:
    """Metrics describe solutions, and are paired like them. The rest are costs, like time."""
    cells, columns = pairing.cells, {}
    finished = ~study.rows["status"].isin([each.value for each in Status if each.failed]).to_numpy()
    for measure in study.measures:
        values = study.numbers(measure.name)
        if measure.family == "counters":
            # A solve that never reached a phase has no counter for it, which means 0.
            kept = study.of_solvers_with(np.isfinite(values))
            estimate = cells.mean(np.where(np.isnan(values), 0.0, values), finished & kept)
        else:
            estimate = cells.mean(values, pairing.paired if measure.family else True)
        columns |= _named(measure.name, estimate)
    return columns
