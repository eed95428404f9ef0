"""Draws a chart with Matplotlib."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Scale
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ....inputs.errors import InputError
from ..formats.pictures import FILE_SETTINGS, encode_figure
from ..formats.table import one_line
from .chart import Axis, Chart, Line, Picture
from .layout import LINE_IN, OPTIMUM, band_opacity, category_ticks, legend_columns

_STYLE: dict[Any, Any] = FILE_SETTINGS | {
    # STIX is drawn to match Times, and comes with Matplotlib.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 6),
    "figure.autolayout": False,
    "savefig.bbox": "standard",
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.4,
    "text.usetex": False,
}
_FRAMED: dict[Any, Any] = {"axes.grid": False, "axes.spines.top": True, "axes.spines.right": True}
_OPTIMUM_LOOK: dict[str, Any] = {
    "facecolor": "0.8",
    "edgecolor": "0.3",
    "linewidth": 0.4,
    "hatch": "||||||",
    "zorder": 1.5,
}
_ASPECT = 0.62
_BAR_TINT = 0.3
"""The share of its colour with which a bar is filled, so that its hatching and interval show."""
_LETTER_WIDTH = 0.5
"""Of the font's size."""
_MARGIN_IN = 0.6
_MOST_LINES_OF_TEXT = 4
_NARROWEST_VIEW = 0.001
"""Relative to the values. A closer view would show rounding errors as if they were trends."""


class PrintFigure(Figure):
    """However it is saved, it has no Type 3 fonts."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().savefig(*arguments, **options)


def render(chart: Chart | Picture, kinds: Sequence[str]) -> dict[str, bytes]:
    if not kinds:
        return {}
    figure = new_axes(chart).figure
    assert isinstance(figure, Figure)
    return {kind: encode_figure(figure, kind) for kind in kinds}


def new_axes(chart: Chart | Picture, *, with_pyplot: bool = False) -> Axes:
    """The chart on a figure of its own. One that pyplot knows shows in a notebook or a window."""
    width_in, height_in = chart.size_in
    with matplotlib.rc_context(_STYLE):
        figure = PrintFigure(layout="constrained")
        figure.set_size_inches(width_in, height_in or _ASPECT * width_in)
        figure.get_layout_engine().set(w_pad=0.02, h_pad=0.02)  # pyright: ignore
        if isinstance(chart, Picture):
            with matplotlib.rc_context(_FRAMED):
                chart.draw(figure)
        else:
            extra_in = draw(chart, figure.add_subplot(), width_in - _MARGIN_IN)
            figure.set_figheight(height_in or _ASPECT * width_in + extra_in)
    if with_pyplot:
        from matplotlib import pyplot

        pyplot.figure(FigureClass=lambda **_: figure)  # pyright: ignore[reportArgumentType]
    return figure.axes[0]


def draw(chart: Chart, axes: Axes, width_in: float | None = None) -> float:
    """Returns the height in inches that the legend, the title and upright labels take."""
    handles = [_plot(axes, chart, index) for index in range(len(chart.lines))]
    for index, region in enumerate(chart.optima):
        grey: dict[str, Any] = _OPTIMUM_LOOK | {"label": None if index else OPTIMUM}
        if chart.x.categories or len(region.x) == 1:
            width = 0.9 if chart.x.categories else 0.05 * abs(region.x[0])
            band = axes.bar(region.x, region.high - region.low, width, region.low, **grey)
        else:
            band = axes.fill_between(region.x, region.low, region.high, **grey)
        handles += [band] * (not index)

    width_in = width_in or axes.bbox.width / axes.figure.dpi
    letters = max(int(72 * width_in / (_LETTER_WIDTH * float(axes.xaxis.label.get_fontsize()))), 12)
    extra_in = _scale_x(axes, chart, letters)
    axes.set_yscale("log" if chart.y.log else "linear")
    axes.set_ylim(_view(chart.y, *axes.get_ylim()))
    _ticks(axes.yaxis, chart.y, 7)
    axes.set_xlabel(_fitted(chart, chart.x.label, letters), parse_math=chart.math)
    axes.set_ylabel(_fitted(chart, chart.y.label, letters * 2 // 3), parse_math=chart.math)
    legend_in = _legend(axes, chart, handles, letters)
    if chart.title:
        title = _fitted(chart, chart.title, letters)
        axes.set_title(title, parse_math=chart.math, pad=6 + 72 * legend_in, y=1.0)
        extra_in += LINE_IN * len(title.splitlines())
    return extra_in + legend_in


def _plot(axes: Axes, chart: Chart, index: int) -> Any:
    line, x = chart.lines[index], chart.positions(index)
    look = line.look
    if chart.marks == "bars":
        tint = tuple(1 - _BAR_TINT * (1 - part) for part in to_rgb(look.colour))
        outline = {"edgecolor": look.colour, "linewidth": 0.6, "hatch": look.hatch}
        handle = axes.bar(x, line.y, chart.slot_width, color=tint, label=line.label, **outline)
    else:
        is_joined = chart.marks != "points" and look.dashes is not None
        [handle] = axes.plot(
            x,
            line.y,
            label=line.label,
            color=look.colour,
            linestyle=((0, look.dashes) if look.dashes else "-") if is_joined else "none",
            linewidth=look.width_pt,
            drawstyle="steps-post" if chart.marks == "steps" else "default",
            marker=look.marker,
            markevery=chart.marked(index),
            markersize=look.marker_size_pt,
            markerfacecolor=look.colour if look.filled else "none",
            markeredgewidth=0.8,
            # Markers at 0, where the axis starts, are shown whole.
            clip_on=not _lies_within(line, chart),
            zorder=3,
            in_layout=False,
        )
    if line.least is not None:
        axes.vlines(x, line.least, line.y, color=look.colour, linewidth=2.4)
    if line.band is not None:
        low, high = chart.visible_band(line)
        lone, colour = chart.has_error_bar(line), look.colour
        axes.vlines(x[lone], low[lone], high[lone], color=colour, linewidth=0.7)
        shade = {"color": colour, "alpha": band_opacity(chart), "linewidth": 0}
        axes.fill_between(x, low, high, where=list(~lone), **shade)
    return handle


def _lies_within(line: Line, chart: Chart) -> bool:
    (low, high), y = chart.y.limits, line.y[np.isfinite(line.y)]
    fits = low == 0 and (y >= 0).all() and high is not None and (y <= high).all()
    return bool(fits) and chart.x.limits == (None, None)


def _scale_x(axes: Axes, chart: Chart, letters: int) -> float:
    if chart.x.categories:
        places, upright_letters = category_ticks(chart, letters)
        labels = [_fitted(chart, chart.x.categories[place], 18) for place in places]
        axes.set_xticks(places, labels, rotation=90 * bool(upright_letters), parse_math=chart.math)
        axes.set_xlim(_view(chart.x, -0.5, len(chart.x.categories) - 0.5))
        axes.xaxis.grid(False)
        return 0.06 * upright_letters
    axes.set_xscale("log" if chart.x.log else "linear")
    axes.set_xlim(_view(chart.x, *axes.get_xlim()))
    whole = all(np.all(line.x % 1 == 0) for line in chart.lines)
    _ticks(axes.xaxis, chart.x, max(letters // 7, 4), whole=whole)
    swept = np.unique(np.concatenate([line.x for line in chart.lines]))
    fits = swept.size > 2 and (len(f"{swept[-1]:.0f}") + 2) * swept.size <= letters
    if chart.marks == "lines" and whole and fits and not (chart.x.log or np.diff(swept, 2).any()):
        axes.xaxis.set_major_locator(FixedLocator(swept.tolist()))
    return 0.0


def _view(axis: Axis, low: float, high: float) -> tuple[float, float]:
    lack = max(_NARROWEST_VIEW * abs(high) - (high - low), 0.0)
    first, last = axis.limits
    return low - lack / 2 if first is None else first, high + lack / 2 if last is None else last


def _ticks(scale: Scale, axis: Axis, most: int, *, whole: bool = False) -> None:
    low, high = sorted(scale.get_view_interval())
    if axis.log and high / low >= 10:
        steps = (1.0, 2.0, 5.0) if 3 * math.log10(high / low) <= most + 1 else (1.0,)
        scale.set_major_locator(LogLocator(subs=steps, numticks=most))
    else:
        is_whole = whole and not axis.per_cent
        scale.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=is_whole))
    if axis.per_cent:
        scale.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:.6g}%"))
    elif axis.log:
        scale.set_major_formatter(FuncFormatter(lambda value, _: _power_of_ten(value)))
    scale.set_minor_formatter(NullFormatter())


def _power_of_ten(value: float) -> str:
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    digits, exponent = f"{value:.3e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g}\cdot"
    return f"${factor}10^{{{int(exponent)}}}$"


def _legend(axes: Axes, chart: Chart, handles: list[Any], letters: int) -> float:
    """Above the axes it hides no data. Returns the height in inches that it takes there."""
    if chart.legend == "none":
        return 0.0
    texts = [line.label for line in chart.lines] + [OPTIMUM] * bool(chart.optima)
    labels = [_fitted(chart, text, letters - 4) for text in texts]
    is_above = chart.legend == "above"
    columns = legend_columns(texts, letters) if is_above else 1
    place: dict[str, Any] = {
        "loc": "lower center",
        "bbox_to_anchor": (0.5, 1.0),
        "frameon": False,
        "borderaxespad": 0.1,
    }
    place = place if is_above else {"loc": chart.legend}
    legend = axes.legend(
        handles,
        ["label"] * len(labels),
        ncols=columns,
        handlelength=2.6,
        columnspacing=1.2,
        labelspacing=0.3,
        **place,
    )
    # Set afterwards, since Matplotlib may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=chart.math)
    lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)
    return is_above * LINE_IN * lines


def require_mathematics(text: str) -> None:
    try:
        MathTextParser("path").parse(text)
    except ValueError as error:
        cause = str(error).strip().splitlines()[-1]
        raise InputError(f"{text!r} is not valid mathematics: {cause}") from None


def _fitted(chart: Chart, text: str, letters: int) -> str:
    if chart.math and "$" in text:
        require_mathematics(text)
        return text
    return textwrap.fill(one_line(text), letters, max_lines=_MOST_LINES_OF_TEXT, placeholder="…")
