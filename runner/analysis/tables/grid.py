"""The numbers of a table: sweep values down, solvers across."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....inputs.errors import InputError
from ...spec.exhibits import TableSpec
from ..formats.units import Unit
from ..formats.words import value_text
from ..statistics.cells import Cells, pooling_notes
from ..statistics.estimates import Estimates
from ..statistics.measures import Measure
from ..statistics.series import Series, split
from ..statistics.studies import Study
from ..statistics.units import asked_unit, require_unit, units_of


@dataclass(frozen=True)
class Panel:
    measure: Measure
    estimates: Estimates
    """Each of its arrays is row × column, in SI units."""
    basis: str


@dataclass(frozen=True)
class Grid:
    study: Study
    spec: TableSpec
    keys: list[str]
    rows: list[Series]
    columns: list[Series]
    panels: list[Panel]
    pooling: list[str]

    def frame(self) -> pd.DataFrame:
        """With several measures, the columns have the measure as their first level."""
        values = [[row.values[key] for row in self.rows] for key in self.keys]
        if len(self.keys) > 1:
            index = pd.MultiIndex.from_arrays(values, names=self.keys)
        else:
            index = pd.Index(values[0], name=self.keys[0]) if values else pd.Index(["all"])
        key, names = self.spec.columns, self.spec.names
        header = [
            c.label if value_text(c.values[key]) in names else c.values[key] for c in self.columns
        ]
        frames = {}
        for name, panel in zip(self.spec.value, self.panels, strict=True):
            unit = asked_unit(self.study, self.spec.unit, panel.measure) or Unit("")
            numbers = unit.convert(panel.estimates.value)
            frames[name] = pd.DataFrame(numbers, index, pd.Index(header, name=key))
        if len(frames) == 1:
            return frames[self.spec.value[0]]
        return pd.concat(frames, axis="columns", names=["measure"])


def make_grid(study: Study, spec: TableSpec) -> Grid:
    measures = [study.measure(name) for name in spec.value]
    units = (unit for measure in measures for unit in units_of(measure, study.unit))
    require_unit(spec.unit, units, " or ".join(spec.value))
    keys = list(spec.rows) or [key for key in study.axes if key != spec.columns]
    if spec.columns in keys:
        raise InputError(f"{spec.columns} cannot run both down and across")
    if "solver" not in (*keys, spec.columns) and len(study.solvers) > 1:
        keys.append("solver")
    cells = Cells(study, [*keys, spec.columns], paired=spec.paired)
    rows = split(cells.labels, keys, spec, bare=True)
    columns = split(cells.labels, [spec.columns], spec, bare=True)
    place = np.zeros((2, len(cells.labels)), np.int64)
    for axis, series in enumerate((rows, columns)):
        for position, each in enumerate(series):
            place[axis, each.members] = position

    def spread(values: np.ndarray) -> np.ndarray:
        grid = np.full((len(rows), len(columns)), np.nan)
        grid[place[0], place[1]] = values
        return grid

    panels = []
    for measure in measures:
        found = cells.estimate(measure, spec.statistic)
        panels.append(Panel(measure, Estimates(*map(spread, found)), cells.basis(measure, found)))
    return Grid(
        study, spec, keys, rows, columns, panels, pooling_notes(study, [*keys, spec.columns])
    )
