"""Which rows each mean of a summary is over."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....channel.arrays import Bools, Floats, Ints
from ....solvers.core.tolerances import ROUNDING
from .intervals import Groups, combine
from .studies import Study


class Pairing:
    """A study's rows in cells: one for each solver at each point, a point being a value of `by`.

    The solvers that solved anything at a point are its rivals, and its paired instances are those
    that every rival solved. So a solver that gives only bounds, or nothing, costs no one else an
    instance. If not `paired`, each cell stands alone, as if it were the only one at its point.
    """

    def __init__(self, study: Study, by: Sequence[str], *, paired: bool = True) -> None:
        rows = study.rows
        point = point_numbers(study, by)
        cell, point_of_cell = combine(point, rows["solver"].cat.codes.to_numpy())
        cluster, by_sample = _clusters(rows, point)
        self.cells = Groups(cell, cluster)
        self.by_sample: Bools = by_sample[point_of_cell]
        """The cells whose intervals are over the samples of a single drop."""
        if not paired:
            point, point_of_cell = cell, np.arange(self.cells.size)
        self._point_of_cell = point_of_cell
        self._case, self._point_of_case = combine(point, rows["instance"].to_numpy())

        self.solved: Bools = rows["objective"].notna().to_numpy()
        self._rivals = np.bincount(point_of_cell, self.cells.count(self.solved) > 0)
        self.paired = self.shared(self.solved) & ~rows["proven_infeasible"].to_numpy(bool)
        self.paired_instances = self.instances(self.paired)

    def shared(self, holds: Bools) -> Bools:
        """The rows of the instances on which `holds` is true for the solution of every rival."""
        count = np.bincount(self._case, holds & self.solved)
        return (count == self._rivals[self._point_of_case])[self._case]

    def instances(self, chosen: Bools) -> Ints:
        """For each cell, how many instances of its point have a chosen row, of any solver."""
        present = np.bincount(self._case, chosen) > 0
        return np.bincount(self._point_of_case, present).astype(np.int64)[self._point_of_cell]

    def spread(self, values: Floats, source: Bools) -> Floats:
        """For each row, the value that the `source` row of the same instance has."""
        of_case = np.full(len(self._point_of_case), np.nan)
        of_case[self._case[source]] = values[source]
        return of_case[self._case]

    def wins(self, values: Floats) -> Floats:
        """1 for each row that has the least value on its instance, also in a tie, and else 0."""
        least = np.full(len(self._point_of_case), np.nan)
        np.fmin.at(least, self._case, values)
        return np.isclose(values, least[self._case], ROUNDING, 0.0).astype(np.float64)

    def examples(self) -> Ints:
        """The position of one row of each cell."""
        positions = np.empty(self.cells.size, np.int64)
        positions[self.cells.group] = np.arange(len(self.cells.group))
        return positions


def point_numbers(study: Study, by: Sequence[str]) -> Ints:
    """Each row's combination of the labels `by`, numbered in their order."""
    point = np.zeros(len(study.rows), np.int64)
    for name in by:
        point, _ = combine(point, study.labels[name].cat.codes.to_numpy(np.int64) + 1)
    return point


def _clusters(rows: pd.DataFrame, point: Ints) -> tuple[Ints, Bools]:
    """Each row's cluster, and the points at which samples are the clusters for want of drops.

    Sweep points share their random numbers, so a drop is one cluster across all that are pooled.
    """
    placement, _ = pd.factorize(rows["placement"].to_numpy())
    drops = np.bincount(combine(point, placement)[1])
    by_sample = (drops == 1) & (np.bincount(point, rows["from_file"].to_numpy(bool)) == 0)
    return np.where(by_sample[point], rows["sample"].to_numpy(), placement), by_sample
