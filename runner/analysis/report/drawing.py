"""Draws a chart for print. Lines differ in marker and dash too, so they survive in grey."""

import math
import re
import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Scale
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..formats.pictures import encode_figure
from ..formats.table import one_line
from .chart import Axis, Chart, Line

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
_COLOURS = ("#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^DvPX<>*"
_MARKER_SIZES = (5.6, 3.0, 4.4)
"""Unequal, so that the markers of lines that coincide do not hide each other."""
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (3, 1.2, 1, 1.2, 1, 1.2))
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    # Users' names may hold dollar signs.
    "text.parse_math": False,
    "text.usetex": False,
}
_CHARACTERS_PER_INCH = 15
_LEGEND_HANDLE_CHARACTERS = 8
_LINE_IN = 0.16
_MOST_MARKERS = 24
_MOST_LINES_OF_TEXT = 4
_FEW_STEPS = 8
_BANDS_OPACITY = 0.4
"""Of all the bands of a panel together, so that lines show where they overlap."""
_NARROWEST_VIEW = 0.001
"""Relative to the values. A closer view would show rounding errors as if they were trends."""
_MOST_CATEGORY_TICKS = 30


def render(chart: Chart, width_in: float, *kinds: str) -> list[bytes]:
    """The chart as the content of a file of each kind."""
    with matplotlib.rc_context(_STYLE):
        figure = _draw(chart, width_in)
        return [encode_figure(figure, kind) for kind in kinds]


def _draw(chart: Chart, width_in: float) -> Figure:
    columns = min(len(chart.panels), 2)
    rows = math.ceil(len(chart.panels) / columns)
    layout = ConstrainedLayoutEngine()
    figure = Figure(layout=layout)
    grid = figure.subplots(rows, columns, squeeze=False, sharey=True).ravel()
    characters = int(width_in * _CHARACTERS_PER_INCH)
    for axes, panel in zip(grid, chart.panels, strict=False):
        for index, line in enumerate(panel.lines):
            # Side by side, the marks of one category do not hide each other.
            shift = (index + 0.5) / len(panel.lines) - 0.5 if chart.x.categories else 0.0
            _plot(axes, chart, line, 0.6 * shift, _BANDS_OPACITY / max(len(panel.lines), 3))
        axes.set_title(_title(panel.title, characters // columns - 4))
        _scale(axes, chart, characters // columns)
    for axes in grid[len(chart.panels) :]:
        axes.remove()
    grid[0].set_ylim(*chart.y.limits)
    grid[0].set_ylim(_widened(*grid[0].get_ylim()))
    if chart.y.log:
        _plain_log_ticks(grid[0].yaxis, 7)

    x_label, y_label = (
        _fitted(chart.x.label, characters),
        _fitted(chart.y.label, characters * 2 // 3),
    )
    if len(chart.panels) == 1:
        grid[0].set(xlabel=x_label, ylabel=y_label)
    else:
        figure.supxlabel(x_label, fontsize="medium")
        figure.supylabel(y_label, fontsize="medium")
    height_in = width_in * (0.62 if columns == 1 else 0.14 + 0.38 * rows)
    height_in += rows * _LINE_IN * max(len(axes.get_title().splitlines()) for axes in figure.axes)
    figure.set_size_inches(width_in, height_in + _legend(figure, chart, characters))
    # Laid out once here, since a figure that keeps its engine is drawn twice for each file.
    layout.execute(figure)
    figure.set_layout_engine(None)
    return figure


def _look(chart: Chart, line: Line) -> dict[str, Any]:
    return {
        "color": _COLOURS[line.hue % len(_COLOURS)],
        "linestyle": "none" if chart.x.categories else (0, _DASHES[line.dash % len(_DASHES)]),
        "marker": _MARKERS[line.hue % len(_MARKERS)],
        "markersize": _MARKER_SIZES[line.hue % len(_MARKER_SIZES)],
        "markerfacecolor": "none",
        "markeredgewidth": 0.8,
    }


def _plot(axes: Axes, chart: Chart, line: Line, shift: float, opacity: float) -> None:
    look, x = _look(chart, line), line.x + shift
    colour, steps = look["color"], "steps-post" if chart.steps else "default"
    axes.plot(x, line.y, markevery=_marker_spacing(chart, line), drawstyle=steps, **look)
    if line.floor is not None:
        axes.vlines(x, line.floor, line.y, color=colour, linewidth=2.2)
    if line.band is not None:
        # A band needs two neighbours, so a lone point gets a bar.
        known = np.pad(np.isfinite(line.band[1]), 1)
        lone = bool(chart.x.categories) | ~(known[:-2] | known[2:])
        low, high = _within_view(line, chart.y)
        axes.vlines(x[lone], low[lone], high[lone], color=colour, linewidth=0.7)
        axes.fill_between(x, low, high, where=list(~lone), color=colour, alpha=opacity, linewidth=0)


def _marker_spacing(chart: Chart, line: Line) -> int | tuple[float, float]:
    """Every so many points, or on long step curves a staggered share of the panel's diagonal."""
    if chart.x.categories or len(line.x) <= _FEW_STEPS:
        return 1
    return (0.04 * (line.hue % 5), 0.2) if chart.steps else math.ceil(len(line.x) / _MOST_MARKERS)


def _within_view(line: Line, axis: Axis) -> tuple[Any, Any]:
    """A band that has no lower end on this axis runs to the axis's bottom."""
    assert line.band is not None
    low, high = line.band
    bottom = axis.limits[0]
    return (low if bottom is None else np.fmax(low, bottom)), high


def _scale(axes: Axes, chart: Chart, characters: int) -> None:
    if chart.y.log:
        axes.set_yscale("log")
    if names := chart.x.categories:
        shown = range(0, len(names), math.ceil(len(names) / _MOST_CATEGORY_TICKS))
        upright = len(shown) * (max(map(len, names)) + 1) > characters - 6
        labels = [_fitted(names[index], 18) for index in shown]
        axes.set_xticks(shown, labels, rotation=90 if upright else 0)
        axes.set_xlim(-0.5, len(names) - 0.5)
        axes.xaxis.grid(False)
        return
    if chart.x.log:
        axes.set_xscale("log")
    axes.set_xlim(_widened(*axes.get_xlim()))
    if chart.x.log:
        _plain_log_ticks(axes.xaxis, characters // 8)
    else:
        whole = all(np.all(line.x % 1 == 0) for panel in chart.panels for line in panel.lines)
        locator = MaxNLocator(max(characters // 8, 4), steps=[1, 2, 2.5, 5, 10], integer=whole)
        axes.xaxis.set_major_locator(locator)


def _widened(low: float, high: float) -> tuple[float, float]:
    lack = max(_NARROWEST_VIEW * abs(high) - (high - low), 0.0)
    return low - lack / 2, high + lack / 2


def _plain_log_ticks(scale: Scale, most: int) -> None:
    low, high = scale.get_view_interval()
    if high / low < 10:
        scale.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    else:
        steps = (1.0, 2.0, 5.0) if 3 * math.log10(high / low) <= most + 1 else (1.0,)
        scale.set_major_locator(LogLocator(subs=steps, numticks=max(most, 4)))
    scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("e-0", "e-")))
    scale.set_minor_formatter(NullFormatter())


def _legend_handles(chart: Chart) -> list[tuple[str, Line2D]]:
    """Each label by its marker, and then each variant by its dash."""
    lines = [line for panel in chart.panels for line in panel.lines]
    labels, variants = {}, {}
    for line in sorted(lines, key=lambda line: (line.hue, line.dash)):
        look = _look(chart, line)
        if line.variant:
            variants[line.dash, line.variant] = {"color": "0.4", "linestyle": look["linestyle"]}
            look["linestyle"] = "none"
        labels[line.label] = look
    looks = [*labels.items(), *((key[1], variants[key]) for key in sorted(variants))]
    return [(text, Line2D([], [], **look)) for text, look in looks]


def _legend(figure: Figure, chart: Chart, characters: int) -> float:
    """Put it above the panels, where it hides no data. Returns its height in inches."""
    texts, handles = zip(*_legend_handles(chart), strict=True)
    longest = max(map(len, texts)) + _LEGEND_HANDLE_CHARACTERS
    rows = math.ceil(len(texts) / max(characters // longest, 1))
    columns = math.ceil(len(texts) / rows)
    labels = [_fitted(label, characters - _LEGEND_HANDLE_CHARACTERS) for label in texts]
    legend = figure.legend(
        handles,
        ["label"] * len(labels),
        loc="outside upper center",
        ncols=columns,
        frameon=False,
        handlelength=2.8,
        columnspacing=1.2,
        borderaxespad=0.1,
    )
    # Set afterwards, since Matplotlib may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return _LINE_IN * math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)


def _title(text: str, characters: int) -> str:
    """A list that is too long for one line gets a line for each item."""
    items = re.split(r", (?=[\w.]+ = )", text)
    if len(text) <= characters or len(items) > _MOST_LINES_OF_TEXT:
        return _fitted(text, characters)
    return "\n".join(_fitted(item, characters) for item in items)


def _fitted(text: str, characters: int) -> str:
    return textwrap.fill(one_line(text), characters, max_lines=_MOST_LINES_OF_TEXT, placeholder="…")
