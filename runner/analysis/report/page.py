"""Puts a report together."""

import logging
import os
from dataclasses import dataclass
from importlib.resources import files
from itertools import chain
from pathlib import Path

import jinja2
import numpy as np

from ....inputs.errors import InputError, match_name
from ....inputs.paths import user_path
from ...files.writing import make_folder, write_file
from ...runtime.version import VERSION
from ...store.store import Store, StoreName
from ...store.views import Results, open_results
from ..formats.pictures import FIGURE_FORMATS, draw_picture
from ..formats.table import Section
from ..rows.selection import Names, Selection, as_names
from ..rows.stored_row import Row, describe, recall
from ..statistics.aggregation import aggregate
from ..statistics.measures import FAMILIES
from ..statistics.studies import Study, read_studies
from ..statistics.units import check_unit, shown_unit
from ..summary.tables import summary_section
from .background import failures, runs
from .distributions import cdf_charts, profile_charts
from .gallery import Exhibit, Gallery
from .sweeps import sweep_charts
from .traces import trace_charts, traced_rows

_WIDTHS_IN = (2.0, 20.0)
_TABLE_ROWS = 1200
"""On the whole page, shared among its studies."""
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Chapter:
    study: Study
    instances: int
    summary: Section
    rows_left_out: int
    figures: dict[str, list[Exhibit]]


def report(
    store: StoreName,
    out: str | os.PathLike[str],
    *,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "pdf",
    width_in: float = 3.5,
    job: str | None = None,
    solvers: Names | None = None,
    where: str | None = None,
    unit: str | None = None,
    latest: bool = False,
) -> Path:
    """Write one HTML page that needs no other file and no network, and return its path.

    With `figures`, each figure is also written to that folder as PDF, SVG or PNG, `width_in`
    inches wide. `job`, `solvers`, `where`, `unit` and `latest` are those of `summarise`.
    """
    path, folder = user_path(out), user_path(figures) if figures else None
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a .html file; --figures writes PDF, SVG or PNG")
    if not _WIDTHS_IN[0] <= width_in <= _WIDTHS_IN[1]:
        raise InputError(f"a figure is {_WIDTHS_IN[0]:g} to {_WIDTHS_IN[1]:g} inches wide")
    gallery = Gallery(width_in, folder, match_name("figure format", figure_format, FIGURE_FORMATS))

    results = open_results(Store.open(store), latest=latest)
    reading = read_studies(results, Selection(job, as_names(solvers), where), measures=FAMILIES)
    if not (studies := reading.studies):
        raise InputError(f"{results.store.name}: there are no results to report")
    check_unit(studies, unit)
    make_folder(path.parent)
    pooling = [study.pooling_warning for study in studies if study.pools_specs()]
    for warning in pooling:
        _log.warning(warning)

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    sources = files(__package__ or "")
    jobs = list(dict.fromkeys(study.job for study in studies))
    page = environment.from_string((sources / "page.html").read_text("utf-8")).render(
        style=(sources / "page.css").read_text("utf-8"),
        jobs=jobs,
        version=VERSION,
        filters={
            "Solvers": ", ".join(as_names(solvers)),
            "Only rows where": where,
            "Only the tasks of": "each job's last run" if latest else None,
        },
        warnings=reading.warnings + pooling,
        chapters=[_chapter(results, study, studies, unit, gallery) for study in studies],
        figures_left_out=gallery.left_out,
        failures=failures(results),
        runs=runs(results, jobs),
    )
    write_file(path, page.encode())
    return path


def _chapter(
    results: Results, study: Study, studies: list[Study], unit_name: str | None, gallery: Gallery
) -> _Chapter:
    unit, full = shown_unit(study, unit_name), aggregate(study)
    alone = sum(other.job == study.job for other in studies) == 1
    prefix = study.job if alone else f"{study.job}-{study.problem}-{study.quantity}"
    traced = traced_rows(results, study)
    distributions = chain(cdf_charts(study, unit), profile_charts(study))
    figures = {
        "Along the sweep": gallery.add_charts(prefix, sweep_charts(full, unit)),
        "Distributions and performance profiles": gallery.add_charts(prefix, distributions),
        "One instance": gallery.add_charts(prefix, trace_charts(results, study, traced, unit))
        + _picture(results, study, traced, prefix, gallery),
    }
    rows = max(_TABLE_ROWS // len(studies), 1)
    shown = full.take(np.arange(min(rows, len(full.labels))))
    return _Chapter(
        study,
        len(study.rows["instance"].unique()),
        summary_section(shown, unit_name),
        len(full.labels) - len(shown.labels),
        figures,
    )


def _picture(
    results: Results, study: Study, rows: list[Row], prefix: str, gallery: Gallery
) -> list[Exhibit]:
    solved = [row for row in rows if row["solution"] is not None]
    if not solved:
        return []
    best = min(solved, key=lambda row: study.sense.sign * row["objective"])
    try:
        figure = draw_picture(*recall(results, best))
    except InputError as error:
        _log.warning(f"job {study.job}: the report has no picture of a solution: {error}")
        return []
    return gallery.add_picture(prefix, f"Found by {describe(results, best)}.", figure)
