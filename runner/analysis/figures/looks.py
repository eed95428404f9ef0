"""How lines look. They differ in marker and dash too, so that they survive in grey."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.colors import is_color_like, to_hex

from ....inputs.errors import InputError
from ...spec.exhibits import FigureSpec, Style
from ..statistics.series import Series, split
from ..statistics.studies import Study
from .chart import Look

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
_COLOURS = ("#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^DvPX<>*"
_MARKER_SIZES_PT = (5.2, 3.2, 4.4)
"""Unequal, so that the markers of lines that coincide do not hide each other."""
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (3, 1.2, 1, 1.2, 1, 1.2))
_HATCHES = ("", "/////", ".....", "xxxxx", "\\" * 5, "-----", "|||||")
_NAMED_DASHES = {
    **dict(zip(("solid", "dashed", "dotted", "dashdot"), _DASHES, strict=False)),
    **dict(zip(("-", "--", ":", "-."), _DASHES, strict=False)),
    "none": None,
}
_MOST_LINES = 40


def styled_series(
    study: Study, labels: pd.DataFrame, spec: FigureSpec, *, by_solver: bool = True
) -> list[tuple[Series, Look]]:
    """A line for each solver and each value of `spec.lines`. A solver keeps its hue throughout."""
    keys = [key for key in spec.lines if key != "solver"]
    by_solver = by_solver and (not keys or len(labels["solver"].unique()) > 1)
    found = split(labels, ["solver"] * by_solver + keys, spec)
    if len(found) > _MOST_LINES:
        raise InputError(f"{len(found):,} lines cannot be told apart; choose fewer with --where")
    variants = list(dict.fromkeys(repr([each.values[key] for key in keys]) for each in found))
    styled = []
    for series in found:
        variant = variants.index(repr([series.values[key] for key in keys]))
        hue = study.solvers.index(series.values["solver"]) if by_solver else variant
        styled.append((series, _look_of(hue, variant if keys else hue, series.handles, spec)))
    return styled


def _look_of(hue: int, dash: int, handles: Sequence[str], spec: FigureSpec) -> Look:
    look = Look(
        _COLOURS[hue % len(_COLOURS)],
        _MARKERS[hue % len(_MARKERS)],
        _MARKER_SIZES_PT[hue % len(_MARKER_SIZES_PT)],
        _DASHES[dash % len(_DASHES)],
        hatch=_HATCHES[dash % len(_HATCHES)],
    )
    for handle in reversed(handles):
        look = _restyled(look, spec.styles[handle]) if handle in spec.styles else look
    return look


def of_measure(look: Look, number: int, name: str, spec: FigureSpec) -> Look:
    """A further measure or side of a series keeps its colour, and takes another dash and hatch."""
    if number:
        dash = (_DASHES.index(look.dashes) if look.dashes in _DASHES else 0) + number
        look = replace(
            look, dashes=_DASHES[dash % len(_DASHES)], hatch=_HATCHES[dash % len(_HATCHES)]
        )
    return _restyled(look, spec.styles[name]) if name in spec.styles else look


def require_colours(spec: FigureSpec) -> None:
    for name, style in spec.styles.items():
        if style.color is not None and not is_color_like(style.color):
            raise InputError(f"{style.color!r} is no colour", ("styles", name, "color"))


def _restyled(look: Look, style: Style) -> Look:
    return replace(
        look,
        colour=to_hex(style.color) if style.color else look.colour,
        marker=style.marker or look.marker,
        dashes=_NAMED_DASHES[style.linestyle] if style.linestyle else look.dashes,
        width_pt=style.linewidth or look.width_pt,
        filled=look.filled if style.filled is None else style.filled,
    )
