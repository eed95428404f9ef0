"""Figures as files, and the picture of a solution."""

import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from ....inputs.errors import InputError
from ....solvers.core.instance import BaseInstance
from ....solvers.core.solution import BaseSolution
from ....solvers.problems import find_problem
from ...files.writing import write_file

_PICTURE_SIZE_IN = (7.0, 3.5)
_PRINT_DPI = 300
# Without dates, the same results give the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}

FIGURE_FORMATS = tuple(_METADATA)


def save_picture(instance: BaseInstance, solution: BaseSolution, path: Path) -> None:
    """Draw a feasible solution as the PDF, SVG or PNG file that the suffix asks for."""
    kind = figure_format(path)
    write_file(path, encode_figure(draw_picture(instance, solution), kind))


def draw_picture(instance: BaseInstance, solution: BaseSolution) -> Figure:
    figure = Figure(figsize=_PICTURE_SIZE_IN, layout="constrained")
    find_problem(instance.problem).picture(figure, instance, solution)
    return figure


def figure_format(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FIGURE_FORMATS:
        raise InputError(f"{path}: a picture is a file of type .pdf, .svg or .png")
    return kind


def encode_figure(figure: Figure, kind: str, dpi: int = _PRINT_DPI) -> bytes:
    stream = io.BytesIO()
    # Publishers refuse the Type 3 fonts that Matplotlib embeds by default.
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "wavebound"}):
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return stream.getvalue()
