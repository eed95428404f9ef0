"""`figure`, for Python and for the command line."""

import logging
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ....inputs.errors import InputError
from ...files.writing import FileNames, kinds_of, write_file
from ...spec.exhibits import FigureSpec
from ...store.store import Store, StoreName
from ...store.views import open_results
from ..statistics.cells import read_study, require_known_names
from .chart import Chart, Picture
from .charts import encode_chart, make_chart
from .drawing import draw, new_axes

_KINDS = ("pdf", "svg", "png", "tex", "csv")
_log = logging.getLogger(__name__)


def figure(
    store: StoreName,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    *,
    ax: Axes | None = None,
    out: FileNames = (),
    latest: bool = False,
    **keys: Any,
) -> Axes:
    """Draw a measure `y` against a swept key `x`, with a labelled line for each solver.

    Args:
        ax: The axes to draw on. By default those of a new figure, as wide as a journal's column.
        out: Files to write: .pdf, .svg, .png, .tex (pgfplots) or .csv (the plotted numbers).
        latest: Read only the tasks of each job's last run.
        keys: Any other key of a figure, such as `kind`, `unit`, `statistic`, `names` or `where`.
            docs/reference/figures.md lists them.

    The data are in SI units and fractions of 1, unless `unit` or `x_unit` names another.
    """
    chart = write_figure(store, keys | {"x": x, "y": y}, out, latest=latest)
    if ax is None:
        return new_axes(chart, with_pyplot=not out)
    if isinstance(chart, Picture):
        raise InputError("a picture makes its own axes, so it takes no ax")
    draw(chart, ax)
    return ax


def write_figure(
    store: StoreName, keys: dict[str, Any], files: FileNames, *, latest: bool
) -> Chart | Picture:
    spec = FigureSpec.parse(keys)
    kinds = kinds_of(files, _KINDS, "figure")
    results = open_results(Store.open(store), latest=latest)
    study = read_study(results, spec, spec.keys, spec.measures)
    require_known_names(study, spec)
    chart = make_chart(results, study, spec)
    for note in chart.pooling:
        _log.warning(note)
    contents = encode_chart(chart, *kinds.values())
    for path, kind in kinds.items():
        write_file(path, contents[kind])
    return chart
