"""The figures that a report shows unasked, each as the keys that `figure` would take."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ....solvers.core.tolerances import FEASIBILITY
from ...spec.exhibits import FigureSpec
from ...store.views import Results
from ..figures.chart import Chart, NothingToDraw, Picture
from ..figures.charts import make_chart
from ..figures.distributions import evenly
from ..formats.units import Unit
from ..formats.words import sentence_case
from ..statistics.aggregation import Aggregate
from ..statistics.cells import varying_keys
from ..statistics.series import split
from ..statistics.studies import Study
from ..statistics.units import fitting_unit

Named = tuple[str, Chart | Picture]
"""A chart, and the stem of its file."""

_MOST_LINES = 6
_MOST_SLICES = 6
_MOST_POINTS = 4


class Survey:
    def __init__(self, results: Results, full: Aggregate, unit: Unit, width_in: float) -> None:
        self._results, self._study, self._statistics = results, full.study, full.statistics
        self._unit, self._width_in = unit.name or None, width_in
        self._clock = fitting_unit("s", full.study.numbers("seconds")).name
        self._metrics = [
            each.name
            for each in full.study.measures
            if each.family == "metrics" and not each.item_of
        ]

    def sweeps(self) -> Iterator[Named]:
        """Against each key. Other keys get lines or figures of their own, unless they are many."""
        study, statistics = self._study, self._statistics
        gaps = [
            measure
            for measure, column in (("distance", "distance_high"), ("gap", "gap"))
            if (statistics[column] > FEASIBILITY).any()
        ]
        outcomes = [name for name in ("infeasible", "missed") if statistics[name].any()]
        for rank, key in enumerate(keys := varying_keys(study)):
            others = [other for other in keys if other != key and study.varies(other, [key])]
            slices = len(study.labels.loc[:, others].drop_duplicates()) if others else 1
            as_lines = slices * len(study.solvers) <= _MOST_LINES
            apart = others if not as_lines and slices <= _MOST_SLICES and not rank else []
            for y in ["objective", *gaps] + [*outcomes, "seconds", *self._metrics] * (not rank):
                statistic = "median" if y == "seconds" else "mean"
                lines = others if as_lines else []
                for title, part in self._parts(apart, _MOST_SLICES):
                    yield from self._chart(
                        part, x=key, y=y, lines=lines, statistic=statistic, title=title
                    )

    def distributions(self) -> Iterator[Named]:
        for y in ("objective", *self._metrics):
            for title, part in self._parts(varying_keys(self._study), _MOST_POINTS):
                yield from self._chart(part, kind="cdf", y=y, title=title)
        yield from self._chart(self._study, "profile-quality", kind="profile", y="distance")
        if len(self._study.solvers) > 1:
            yield from self._chart(self._study, "profile-time", kind="profile", y="seconds")

    def bounds(self, instance_id: str) -> Iterator[Named]:
        for x, x_unit in (("seconds", self._clock), ("iteration", None)):
            yield from self._chart(
                self._study, kind="bounds", x=x, x_unit=x_unit, instance=instance_id
            )

    def _parts(self, keys: list[str], most: int) -> Iterator[tuple[str | None, Study]]:
        """The rows at each combination of the keys, or at some that span them."""
        if not keys:
            yield None, self._study
            return
        points = split(self._study.labels, keys, FigureSpec())
        for point in (points[at] for at in evenly(len(points), most)):
            yield sentence_case(point.label), self._study.take(point.members)

    def _chart(self, study: Study, stem: str | None = None, **keys: Any) -> Iterator[Named]:
        spec = FigureSpec(**keys, width_in=self._width_in)
        units = {"objective": self._unit, "seconds": self._clock}
        spec = spec.model_copy(update={"unit": units.get(spec.measure)})
        with suppress(NothingToDraw):
            yield (
                stem or spec.stem.replace("seconds", "time"),
                make_chart(self._results, study, spec),
            )
