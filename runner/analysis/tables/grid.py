"""The numbers of a table: sweep values down, solvers across."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....channel.arrays import Floats
from ....inputs.errors import InputError
from ...spec.exhibits import TableSpec
from ..formats.units import Unit
from ..formats.words import value_text
from ..statistics.cells import Cells, pooling_notes
from ..statistics.estimates import Estimates, is_count
from ..statistics.measures import Measure
from ..statistics.series import Series, split
from ..statistics.studies import Study
from ..statistics.units import asked_unit, require_unit, units_of


@dataclass(frozen=True)
class Panel:
    name: str
    """As it was asked for."""
    statistic: str
    measure: Measure
    unit: Unit | None
    """The one that was asked for."""
    estimates: Estimates
    """Each of its arrays is row × column, in SI units."""
    basis: str

    @property
    def numbers(self) -> Floats:
        return (self.unit or Unit("")).convert(self.estimates.value)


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
        if key is None:
            return pd.DataFrame({p.name: p.numbers[:, 0] for p in self.panels}, index)
        header = [
            c.label if value_text(c.values[key]) in names else c.values[key] for c in self.columns
        ]
        columns = pd.Index(header, name=key)
        frames = {panel.name: pd.DataFrame(panel.numbers, index, columns) for panel in self.panels}
        if len(frames) == 1:
            return frames[self.spec.value[0]]
        return pd.concat(frames, axis="columns", names=["measure"])


def make_grid(study: Study, spec: TableSpec) -> Grid:
    measures = [study.measure(name) for name in spec.measures]
    units = [unit for measure in measures for unit in units_of(measure, study.unit)]
    for name in spec.unit:
        require_unit(name, units, " or ".join(spec.measures))
    keys = [key for key in study.axes if key != spec.columns] if spec.rows is None else [*spec.rows]
    if spec.columns in keys:
        raise InputError(f"{spec.columns} cannot run both down and across")
    if "solver" not in (*keys, spec.columns) and len(study.solvers) > 1:
        keys.append("solver")
    cells = Cells(study, [*keys, *spec.column_keys], paired=spec.paired)
    rows = split(cells.labels, keys, spec, bare=True)
    columns = split(cells.labels, spec.column_keys, spec, bare=True)
    place = np.zeros((2, len(cells.labels)), np.int64)
    for axis, series in enumerate((rows, columns)):
        for position, each in enumerate(series):
            place[axis, each.members] = position

    def spread(values: np.ndarray) -> np.ndarray:
        grid = np.full((len(rows), len(columns)), np.nan)
        grid[place[0], place[1]] = values
        return grid

    panels = []
    for name, (statistic, _), measure in zip(spec.value, spec.entries, measures, strict=True):
        found = cells.estimate(measure, statistic)
        unit = next(filter(None, (asked_unit(study, each, measure) for each in spec.unit)), None)
        unit = Unit("") if is_count(measure, statistic) else unit
        basis = cells.basis(measure, statistic, found)
        panels.append(Panel(name, statistic, measure, unit, Estimates(*map(spread, found)), basis))
    # Who asks for no rows asks for the pooling.
    shown = study.axes if spec.rows == () else [*keys, *spec.column_keys]
    return Grid(study, spec, keys, rows, columns, panels, pooling_notes(study, shown))
