"""From the keys of a figure to its chart, and from a chart to its files."""

import io
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....inputs.errors import InputError
from ...spec.exhibits import FigureSpec
from ...store.views import Results
from ..formats.records import write_csv
from ..statistics.cells import pooling_notes
from ..statistics.studies import Study
from .chart import Axis, Chart, Limits, Picture
from .distributions import cdf_chart, histogram_chart, profile_chart, scatter_chart
from .drawing import render
from .looks import require_colours
from .pgfplots import as_pgfplots
from .pictures import make_picture
from .sweeps import sweep_chart, sweep_key
from .traces import bounds_chart

_BUILDERS = {
    "line": sweep_chart,
    "bar": sweep_chart,
    "cdf": cdf_chart,
    "histogram": histogram_chart,
    "scatter": scatter_chart,
    "profile": profile_chart,
}


def make_chart(results: Results, study: Study, spec: FigureSpec) -> Chart | Picture:
    if spec.is_picture:
        return make_picture(results, study, spec)
    require_colours(spec)
    if spec.kind == "bounds":
        chart = bounds_chart(results, study, spec)
    else:
        keys = [*spec.lines, *([sweep_key(study, spec)] if spec.kind in ("line", "bar") else [])]
        chart = replace(_BUILDERS[spec.kind](study, spec), pooling=pooling_notes(study, keys))
    return replace(
        chart,
        x=_adjusted(chart.x, spec.xlabel, spec.xscale, spec.xlim),
        y=_adjusted(chart.y, spec.ylabel, spec.yscale, spec.ylim),
        title=spec.title or "",
        legend=spec.legend if any(line.label for line in chart.lines) else "none",
        math=spec.math,
        size_in=(spec.width_in, spec.height_in),
    )


def encode_chart(chart: Chart | Picture, *kinds: str) -> dict[str, bytes]:
    """The content of a file of each kind."""
    writers = {"tex": as_pgfplots, "csv": _as_csv}
    if isinstance(chart, Picture):
        if not writers.keys().isdisjoint(kinds):
            raise InputError("a picture is a pdf, an svg or a png")
        return render(chart, kinds)
    texts = {kind: writers[kind](chart).encode() for kind in kinds if kind in writers}
    return texts | render(chart, [kind for kind in kinds if kind not in writers])


def _adjusted(axis: Axis, label: str | None, scale: str | None, limits: Limits) -> Axis:
    log = axis.log if scale is None or axis.categories else scale == "log"
    # Limits that were found for one scale need not suit the other.
    usual = axis.limits if log == axis.log else (None, None)
    low, high = (own if given is None else given for own, given in zip(usual, limits, strict=True))
    if log and any(end is not None and end <= 0 for end in limits):
        log = False
    return replace(axis, label=axis.label if label is None else label, log=log, limits=(low, high))


def _as_csv(chart: Chart) -> str:
    """A row for each plotted point, in the units of the axes."""
    records = []
    optima = [("optimum", each.x, each.high, each.low, None) for each in chart.optima]
    for label, x, y, least, band in [
        (n.label, n.x, n.y, n.least, n.band) for n in chart.lines
    ] + optima:
        blank = np.full(len(x), np.nan)
        places = [chart.x.categories[int(at)] for at in x] if chart.x.categories else x
        columns = (
            [label] * len(x),
            places,
            y,
            blank if least is None else least,
            *(band or [blank] * 2),
        )
        records.append(
            pa.table(
                list(columns), ["line", chart.x.name, chart.y.name, "least", "ci_low", "ci_high"]
            )
        )
    write_csv(pa.concat_tables(records).to_reader(), stream := io.StringIO())
    return stream.getvalue()
