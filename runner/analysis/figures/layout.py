"""Decisions of layout that Matplotlib's figure and pgfplots' share."""

import math
from collections.abc import Sequence

from .chart import Chart

OPTIMUM = "optimum"
LINE_IN = 0.15

_BANDS_OPACITY = 0.4
"""Of all bands together, so that lines show where they overlap."""
_LEGEND_HANDLE_LETTERS = 8
_MOST_CATEGORY_TICKS = 24
_LONGEST_CATEGORY = 18


def band_opacity(chart: Chart) -> float:
    return _BANDS_OPACITY / max(len(chart.lines), 3)


def legend_columns(labels: Sequence[str], letters: int) -> int:
    """As many as fit into a line of so many letters, and no more than the rows need."""
    for most in range(len(labels), 1, -1):
        if most * (max(map(len, labels)) + _LEGEND_HANDLE_LETTERS) <= letters + 4 or (
            most == len(labels)
            and sum(map(len, labels)) + most * _LEGEND_HANDLE_LETTERS <= letters + 4
        ):
            return math.ceil(len(labels) / math.ceil(len(labels) / most))
    return 1


def category_ticks(chart: Chart, letters: int) -> tuple[list[int], int]:
    """The categories that get a tick, and the letters of the longest if they must stand upright."""
    names = chart.x.categories
    places = list(range(0, len(names), math.ceil(len(names) / _MOST_CATEGORY_TICKS)))
    longest = min(max(map(len, names)), _LONGEST_CATEGORY)
    return places, longest if len(places) * (longest + 1) > letters else 0
