"""What a figure shows, apart from how it is drawn."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from ....channel.arrays import Bools, Floats
from ....inputs.errors import InputError, Place
from ...spec.exhibits import COLUMN_IN

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Limits = tuple[float | None, float | None]
"""None leaves that end to the data."""

_MOST_MARKERS = 24
_MARKERS_ON_STEPS = 5
_GROUP_WIDTH = 0.8


class NothingToDraw(InputError):
    def __init__(self, measure: str, place: Place = ()) -> None:
        cures = {"distance": "; it needs a solution, and a bound such as that of the solver exact"}
        cure = cures.get(measure.removesuffix("_db"), "")
        super().__init__(f"no solver has a value of {measure} to draw{cure}", place)


@dataclass(frozen=True)
class Look:
    colour: str = "#000000"
    marker: str = "none"
    marker_size_pt: float = 4.0
    dashes: tuple[float, ...] | None = ()
    """On and off, in line widths. None draws no line."""
    width_pt: float = 1.1
    hatch: str = ""
    filled: bool = False


@dataclass(frozen=True)
class Line:
    label: str
    x: Floats
    y: Floats
    look: Look = field(default_factory=Look)
    band: tuple[Floats, Floats] | None = None
    """The 95% confidence interval."""
    least: Floats | None = None
    """Where `y` is the top of a proven range, its bottom."""


@dataclass(frozen=True)
class Region:
    """Where the optimum is proven to lie."""

    x: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Axis:
    name: str
    """The key or the measure."""
    label: str
    log: bool = False
    limits: Limits = (None, None)
    categories: Sequence[str] = ()
    """The names of the positions 0, 1, ..., if the values are not numbers."""
    per_cent: bool = False
    """Whether the values are fractions of 1, and the ticks are in per cent."""


@dataclass(frozen=True)
class Chart:
    marks: Literal["lines", "steps", "points", "bars"]
    """With `steps`, each y holds until the next x."""
    x: Axis
    y: Axis
    lines: Sequence[Line]
    subject: str
    caption: str
    """What the numbers are over, and what the marks mean."""
    optima: Sequence[Region] = ()
    pooling: Sequence[str] = ()
    """What it mixes, which its reader cannot see."""
    title: str = ""
    legend: str = "above"
    math: bool = False
    size_in: tuple[float, float | None] = (COLUMN_IN, None)

    @property
    def full_caption(self) -> str:
        return " ".join([self.caption, *self.pooling])

    @property
    def slot_width(self) -> float:
        """What each line has of a category's place."""
        return _GROUP_WIDTH / len(self.lines)

    def positions(self, index: int) -> Floats:
        """A line's x. Side by side, the marks of one category do not hide each other."""
        shift = (index + 0.5) * self.slot_width - _GROUP_WIDTH / 2
        return self.lines[index].x + (shift if self.x.categories else 0.0)

    def marked(self, index: int) -> list[int]:
        """The points of a line that get a marker. On steps they are few, and staggered."""
        line = self.lines[index]
        count = len(line.x)
        if self.marks != "steps":
            dense = self.marks == "lines" and count > _MOST_MARKERS
            return list(range(0, count, math.ceil(count / _MOST_MARKERS) if dense else 1))
        shares = (np.arange(_MARKERS_ON_STEPS) + (index % 4 + 1) / 5) / _MARKERS_ON_STEPS
        return np.unique((shares * count).astype(int)).tolist()

    def visible_band(self, line: Line) -> tuple[Floats, Floats]:
        """An interval that has no lower end on this axis runs to the axis's bottom."""
        assert line.band is not None
        (low, high), bottom = line.band, self.y.limits[0]
        return np.where(
            np.isnan(high), np.nan, low if bottom is None else np.fmax(low, bottom)
        ), high

    def has_error_bar(self, line: Line) -> Bools:
        """A band needs two neighbours. One without a lower end would flood the figure."""
        assert line.band is not None
        low, high = line.band
        closed = np.pad(np.isfinite(high - low) & ((low > 0) | (not self.y.log)), 1)
        banded = closed[1:-1] & (closed[:-2] | closed[2:]) & (not self.x.categories)
        return np.isfinite(high) & ~banded


@dataclass(frozen=True)
class Picture:
    """A problem's own drawing of an instance or a solution."""

    draw: Callable[["Figure"], None]
    subject: str
    caption: str
    size_in: tuple[float, float]
    pooling: Sequence[str] = ()

    @property
    def full_caption(self) -> str:
        return self.caption


def spans_decades(values: Floats, decades: float = 2) -> bool:
    """Whether a logarithmic axis can show all the values, and shows them better."""
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() >= 10**decades * values.min())
