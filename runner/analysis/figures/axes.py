"""The axes of a chart, for a measure and for a swept key."""

import numpy as np
import pandas as pd

from ....channel.arrays import Floats
from ....inputs.units import unit_of
from ...spec.exhibits import FigureSpec
from ..formats.units import Unit, multiples, usual_spelling
from ..formats.words import axis_label, words
from ..statistics.measures import Measure
from ..statistics.naming import measure_words
from ..statistics.series import split
from ..statistics.studies import Study
from ..statistics.units import asked_unit, require_unit, units_of
from .chart import Axis, spans_decades


def measure_unit(study: Study, measure: Measure, name: str | None) -> Unit:
    """The one that was asked for, or else the SI unit."""
    require_unit(name, units_of(measure, study.unit), measure.key)
    return asked_unit(study, name, measure) or Unit(measure.si_unit(study.unit))


def measure_axis(
    study: Study, measure: Measure, unit: Unit, values: Floats, statistic: str | None = None
) -> Axis:
    is_level = unit.decibels or measure.name == "distance_db"
    return Axis(
        measure.key,
        axis_label(measure_words(study, measure, statistic), unit.name),
        log=not (is_level or measure.is_share) and spans_decades(values),
        per_cent=measure.is_share and not unit.name,
    )


def key_axis(labels: pd.DataFrame, key: str, spec: FigureSpec) -> tuple[Axis, Floats]:
    """With the position of each row of `labels`."""
    values, si_unit = labels.loc[:, key], unit_of(key) or ""
    is_numeric = values.cat.categories.dtype.kind in "if" and not values.hasnans
    require_unit(spec.x_unit, multiples(si_unit) if is_numeric else (), key)
    unit = multiples(si_unit)[usual_spelling(spec.x_unit) if spec.x_unit else si_unit]
    label = "" if key == "solver" else axis_label(words(key), unit.name)
    x = unit.convert(values.astype(np.float64)).copy() if is_numeric else np.zeros(len(values))
    if is_numeric and spec.kind != "bar":
        # Evenly spaced values belong on a linear axis, however small the first.
        uneven = np.median(np.unique(x)) < (x.min() + x.max()) / 4
        return Axis(key, label, log=spans_decades(x) and bool(uneven) and not unit.decibels), x
    names = []
    for position, series in enumerate(split(labels, [key], spec, bare=True)):
        names.append(f"{x[series.members[0]]:.4g}" if spec.x_unit else series.label)
        x[series.members] = position
    return Axis(key, label, categories=names), x
