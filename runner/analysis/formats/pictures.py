"""Figures as files, and the picture of a solution."""

import io
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ....inputs.errors import InputError
from ....solvers.core.instance import BaseInstance
from ....solvers.core.solution import BaseSolution
from ....solvers.own.instance import problem_of
from ...files.writing import write_file
from .table import one_line

_PICTURE_SIZE_IN = (7.0, 3.5)
_PRINT_DPI = 300
# Without dates, the same results give the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}

FIGURE_FORMATS = tuple(_METADATA)
FILE_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "wavebound"}
"""Publishers refuse the Type 3 fonts that Matplotlib embeds by default."""


def save_picture(instance: BaseInstance, solution: BaseSolution, path: Path) -> None:
    """Draw a feasible solution as the PDF, SVG or PNG file that the suffix asks for."""
    kind = figure_format(path)
    write_file(path, encode_figure(draw_picture(instance, solution), kind))


def draw_picture(instance: BaseInstance, solution: BaseSolution) -> Figure:
    figure = Figure(figsize=_PICTURE_SIZE_IN, layout="constrained")
    problem_of(instance).picture(figure, instance, solution)
    return figure


def draw_side_by_side(instance: BaseInstance, solutions: Mapping[str, BaseSolution]) -> Figure:
    """Several solutions of one instance, each under its title, on the same scales."""
    width_in, height_in = _PICTURE_SIZE_IN
    figure = Figure(figsize=(width_in * len(solutions), height_in + 0.4), layout="constrained")
    parts = figure.subfigures(1, len(solutions), squeeze=False).ravel()
    for part, (title, solution) in zip(parts, solutions.items(), strict=True):
        problem_of(instance).picture(part, instance, solution)
        part.suptitle(textwrap.fill(one_line(title), 75), fontweight="bold", parse_math=False)
    for alike in zip(*(part.axes for part in parts), strict=False):
        if all(axes.get_label() != "<colorbar>" for axes in alike):
            x = _spanning([axes.get_xlim() for axes in alike])
            y = _spanning([axes.get_ylim() for axes in alike])
            for axes in alike:
                _widen(axes, x, y)
    return figure


def _widen(axes: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    """Bars that stand on the bottom of the view, as levels in decibels do, grow down with it."""
    bottom = axes.get_ylim()[0]
    for bar in axes.patches:
        if isinstance(bar, Rectangle) and bar.get_y() == bottom:
            bar.set(y=y[0], height=bar.get_height() + bottom - y[0])
    axes.set(xlim=x, ylim=y)


def _spanning(limits: list[tuple[float, float]]) -> tuple[float, float]:
    starts, ends = zip(*limits, strict=True)
    return (min(starts), max(ends)) if starts[0] <= ends[0] else (max(starts), min(ends))


def figure_format(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FIGURE_FORMATS:
        raise InputError(f"{path}: a picture is a file of type .pdf, .svg or .png")
    return kind


def encode_figure(figure: Figure, kind: str, dpi: int = _PRINT_DPI) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context(FILE_SETTINGS):
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return stream.getvalue()
