"""What a figure shows, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....channel.arrays import Floats


@dataclass(frozen=True)
class Line:
    label: str
    x: Floats
    y: Floats
    hue: int
    """Picks the colour and the marker. A solver keeps its hue in all figures of a study."""
    dash: int
    band: tuple[Floats, Floats] | None = None
    floor: Floats | None = None
    """Where `y` is the top of a proven range, its bottom."""
    variant: str = ""
    """What the dash stands for, where lines of one label differ in nothing else."""


@dataclass(frozen=True)
class Panel:
    lines: Sequence[Line]
    title: str = ""


@dataclass(frozen=True)
class Axis:
    label: str
    log: bool = False
    categories: Sequence[str] = ()
    """The names of the positions 0, 1, ..., if the values are not numbers."""
    limits: tuple[float | None, float | None] = (None, None)
    """Of a vertical axis. None leaves that end to the data."""


@dataclass(frozen=True)
class Chart:
    name: str
    """The stem of its file."""
    title: str
    caption: str
    x: Axis
    y: Axis
    panels: Sequence[Panel]
    steps: bool = False
    """Whether each y holds until the next x."""


def spans_decades(values: Floats, decades: float = 2) -> bool:
    """Whether a logarithmic axis can show all the values, and shows them better."""
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() >= 10**decades * values.min())


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
