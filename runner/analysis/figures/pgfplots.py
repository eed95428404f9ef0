"""A chart as a `tikzpicture`, in the fonts of the document and as wide as its line."""

import textwrap
from collections.abc import Iterator

import numpy as np

from ....channel.arrays import Floats
from ..formats.latex import as_comments, escaped
from ..formats.table import one_line
from .chart import Axis, Chart, Look
from .layout import OPTIMUM, band_opacity, category_ticks, legend_columns

_MARKS = {
    **{"o": "o", "s": "square", "^": "triangle", "D": "diamond", "v": "triangle", "P": "+"},
    **{"X": "x", "<": "triangle", ">": "triangle", "*": "star", "+": "+", "x": "x", ".": "*"},
    "none": "none",
}
_FILLED = {"o": "*", "square": "square*", "triangle": "triangle*", "diamond": "diamond*"}
_TURNS = {"v": 180, "<": 90, ">": 270}
_BAR_SHADES = (25, 70, 0, 45, 90, 12, 58)
"""Per cent of its colour in a bar, in place of hatching, which would need a library."""
_LEGEND_PLACES = {
    "upper left": "north west",
    "upper right": "north east",
    "lower left": "south west",
    "lower right": "south east",
}
_LETTERS_PER_INCH = 15
_MARGIN_PT, _LINE_PT = 44, 10
"""What the ticks and one line of the label take at the left, and each further line."""


def as_pgfplots(chart: Chart) -> str:
    indices = range(len(chart.lines))
    colours = (
        rf"\definecolor{{line{index}}}{{HTML}}{{{line.look.colour[1:].upper()}}}%"
        for index, line in enumerate(chart.lines)
    )
    plots = [command for index in indices for command in _plot(chart, index)]
    ranges = [command for index in indices for command in _ranges(chart, index)]
    lines = [
        r"% Needs \usepackage{pgfplots}",
        as_comments([f"{chart.subject}. {chart.full_caption}"]),
        r"\begin{tikzpicture}%",
        r"\pgfplotsset{compat=1.16}%",
        *colours,
        "\\begin{axis}[\n  " + ",\n  ".join(_options(chart)) + "]",
        *([*plots, *ranges] if chart.marks == "bars" else [*ranges, *plots]),
        *_optima(chart),
        r"\end{axis}",
        r"\end{tikzpicture}%",
    ]
    return "\n".join(lines) + "\n"


def _options(chart: Chart) -> Iterator[str]:
    width_in, height_in = chart.size_in
    letters = int(_LETTERS_PER_INCH * width_in) - 8
    y_label = _text(chart, chart.y.label, letters * 2 // 3)
    margin_pt = _MARGIN_PT + _LINE_PT * y_label.count(r"\\")
    height = f"{height_in - 0.7:g}in" if height_in else r"0.5\linewidth"
    yield rf"scale only axis, width=\linewidth-{margin_pt + 4}pt, height={height}"
    yield r"font=\footnotesize, label style={align=center}, unbounded coords=jump"
    yield "axis lines*=left, tick align=outside, tick style={black}, grid style={black!10}"
    yield "ymajorgrids" + ", xmajorgrids" * (not chart.x.categories)
    yield "/pgf/number format/1000 sep={}, log origin=infty"
    yield f"xlabel={{{_text(chart, chart.x.label, letters)}}}"
    yield f"ylabel={{{y_label}}}"
    yield from _scale("y", chart.y)
    if chart.x.categories:
        places, upright = category_ticks(chart, letters)
        names = ",".join(f"{{{_text(chart, chart.x.categories[at], 18)}}}" for at in places)
        yield f"xmin=-0.5, xmax={len(chart.x.categories) - 0.5}"
        yield f"xtick={{{','.join(map(str, places))}}}, xticklabels={{{names}}}"
        yield f"xticklabel style={{align=center{', rotate=90' * bool(upright)}}}"
    else:
        yield from _scale("x", chart.x)

    labels = [line.label for line in chart.lines] + [OPTIMUM] * bool(chart.optima)
    columns, legend_lines = legend_columns(labels, letters), 0
    yield "legend cell align=left, legend style={cells={align=left}, column sep=3pt}"
    if chart.legend == "above":
        legend_lines = -(-sum(1 + len(label) // (letters - 6) for label in labels) // columns)
        yield f"legend columns={columns}"
        yield "legend style={at={(0.5,1.02)}, anchor=south, draw=none, fill=none}"
    elif chart.legend != "none":
        yield f"legend pos={_LEGEND_PLACES[chart.legend]}"
    if chart.title:
        yield f"title={{{_text(chart, chart.title, letters)}}}"
        yield f"title style={{align=center, yshift={13 * legend_lines}pt}}"


def _scale(name: str, axis: Axis) -> Iterator[str]:
    if axis.log:
        yield f"{name}mode=log"
    for end, limit in zip(("min", "max"), axis.limits, strict=True):
        if limit is not None:
            yield f"{name}{end}={_number(axis, limit)}"
    if axis.per_cent:
        tick = r"\pgfmathparse{exp(\tick)}" if axis.log else r"\let\pgfmathresult\tick"
        number = r"\pgfmathprintnumber[fixed relative, precision=3]{\pgfmathresult}"
        yield rf"scaled {name} ticks=false, {name}ticklabel={{{tick}{number}\%}}"
    elif not axis.log:
        style = "/pgf/number format/std=-3:5, /pgf/number format/precision=4"
        yield f"scaled {name} ticks=false, {name}ticklabel style={{{style}}}"


def _plot(chart: Chart, index: int) -> Iterator[str]:
    line, colour = chart.lines[index], f"line{index}"
    if chart.marks == "bars":
        fill = f"{colour}!{_BAR_SHADES[index % len(_BAR_SHADES)]}"
        options = f"ybar, bar width={chart.slot_width:.4g}, area legend, draw={colour}, fill={fill}"
    else:
        options = ", ".join([colour, *_stroke(chart, line.look), *_marks(chart, index)])
    yield rf"\addplot[{options}] {_coordinates(chart, chart.positions(index), line.y)};"
    yield from _legend_entry(chart, line.label)


def _stroke(chart: Chart, look: Look) -> Iterator[str]:
    yield f"line width={0.8 * look.width_pt:.3g}pt"
    if chart.marks == "points" or look.dashes is None:
        yield "only marks"
    elif look.dashes:
        parts = (
            f"{('on', 'off')[at % 2]} {length * look.width_pt:.3g}pt"
            for at, length in enumerate(look.dashes)
        )
        yield f"dash pattern={' '.join(parts)}"
    if chart.marks == "steps":
        yield "const plot"


def _marks(chart: Chart, index: int) -> Iterator[str]:
    line, marked = chart.lines[index], chart.marked(index)
    mark = _MARKS[line.look.marker]
    mark = _FILLED.get(mark, mark) if line.look.filled else mark
    yield f"mark={mark}, mark size={line.look.marker_size_pt / 2:.3g}pt"
    yield f"mark options={{solid, thin, rotate={_TURNS.get(line.look.marker, 0)}}}"
    if len(marked) < len(line.x):
        yield f"mark indices={{{','.join(str(at + 1) for at in marked)}}}"


def _ranges(chart: Chart, index: int) -> Iterator[str]:
    line, x, colour = chart.lines[index], chart.positions(index), f"line{index}"
    if line.least is not None:
        yield from _bars(chart, f"{colour}, line width=2pt", x, line.least, line.y)
    if line.band is not None:
        low, high = chart.visible_band(line)
        lone = chart.has_error_bar(line)
        yield from _bars(chart, f"{colour}, thin", x[lone], low[lone], high[lone])
        shade = f"fill={colour}, fill opacity={band_opacity(chart):.3g}"
        yield from _band(chart, shade, x, np.where(lone, np.nan, low), high)


def _optima(chart: Chart) -> Iterator[str]:
    shade = "draw=black!70, thin, fill=black!50, fill opacity=0.45"
    for region in chart.optima:
        if chart.x.categories or len(region.x) == 1:
            stroke = "black!50, opacity=0.45, line width=12pt"
            yield from _bars(chart, stroke, region.x, region.low, region.high)
        else:
            yield from _band(chart, shade, region.x, region.low, region.high)
    if chart.optima:
        yield rf"\addlegendimage{{area legend, {shade}}}"
        yield from _legend_entry(chart, OPTIMUM)


def _bars(chart: Chart, stroke: str, x: Floats, low: Floats, high: Floats) -> Iterator[str]:
    for at in np.flatnonzero(np.isfinite(high - low)):
        ends = _coordinates(chart, x[[at, at]], np.array([low[at], high[at]]))
        yield rf"\addplot[{stroke}, forget plot] {ends};"


def _band(chart: Chart, shade: str, x: Floats, low: Floats, high: Floats) -> Iterator[str]:
    known = np.flatnonzero(np.isfinite(high - low))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if run.size > 1:
            back = run[::-1]
            outline = _coordinates(
                chart, np.append(x[run], x[back]), np.append(low[run], high[back])
            )
            yield rf"\addplot[draw=none, {shade}, forget plot] {outline} -- cycle;"


def _legend_entry(chart: Chart, label: str) -> Iterator[str]:
    if chart.legend != "none":
        letters = int(_LETTERS_PER_INCH * chart.size_in[0]) - 14
        yield rf"\addlegendentry{{{_text(chart, label, letters)}}}"


def _coordinates(chart: Chart, x: Floats, y: Floats) -> str:
    points = (f"({_number(chart.x, a)},{_number(chart.y, b)})" for a, b in zip(x, y, strict=True))
    return (
        "coordinates {"
        + "\n  ".join(textwrap.wrap(" ".join(points), 96, break_on_hyphens=False))
        + "}"
    )


def _number(axis: Axis, value: float) -> str:
    if not np.isfinite(value) or (axis.log and value <= 0):
        return "nan"
    return f"{value * (100 if axis.per_cent else 1):.7g}"


def _text(chart: Chart, text: str, letters: int) -> str:
    is_math = chart.math and "$" in text
    lines = [text] if is_math else textwrap.wrap(one_line(text), letters)
    return r"\\".join(escaped(line, math=is_math) for line in lines)
