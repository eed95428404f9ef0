"""Puts a report together."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....inputs.errors import InputError, match_name
from ....inputs.paths import user_path
from ....solvers.core.tolerances import FEASIBILITY
from ...files.writing import make_folder, write_file
from ...spec.exhibits import FigureSpec, TableSpec
from ...store.store import Store, StoreName
from ...store.views import Results, open_results
from ..exhibits.writing import make_exhibits
from ..figures.traces import traced_rows
from ..formats.pictures import FIGURE_FORMATS, draw_picture
from ..formats.table import Section, Table
from ..rows.selection import Names, Selection, as_names
from ..rows.stored_row import Row, describe, recall
from ..statistics.aggregation import Aggregate, aggregate
from ..statistics.measures import FAMILIES
from ..statistics.studies import Study, read_studies
from ..statistics.units import check_unit, shown_unit
from ..summary.losses import draw_loss, losses_section, worst_losses
from ..summary.tables import summary_section
from ..tables.grid import Grid
from ..tables.typesetting import as_section
from .background import failures, runs
from .gallery import Gallery, Plate
from .survey import Survey
from .templates import render_page

_WIDTHS_IN = (2.0, 20.0)
_TABLE_ROWS = 1200
"""On the whole page, shared among its studies."""
_WORST_SHOWN = 5
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Chapter:
    study: Study
    instances: int
    summary: Section
    rows_left_out: int
    figures: dict[str, list[Plate]]
    losses: list[tuple[Section, list[Plate]]]


class _Listed(NamedTuple):
    plates: list[Plate]
    tables: list[Table]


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
    gallery = Gallery(folder, match_name("figure format", figure_format, FIGURE_FORMATS))

    results = open_results(Store.open(store), latest=latest)
    selection = Selection(job, as_names(solvers), where)
    reading = read_studies(results, selection, measures=FAMILIES)
    if not (studies := reading.studies):
        raise InputError(f"{results.store.name}: there are no results to report")
    check_unit(studies, unit)
    make_folder(path.parent)
    pooling = [study.pooling_warning for study in studies if study.pools_specs()]
    for warning in pooling:
        _log.warning(warning)

    jobs = list(dict.fromkeys(study.job for study in studies))
    page = render_page(
        "page.html",
        jobs=jobs,
        filters={
            "Solvers": ", ".join(as_names(solvers)),
            "Only rows where": where,
            "Only the tasks of": "each job's last run" if latest else None,
        },
        warnings=reading.warnings + pooling,
        listed={name: _listed(results, name, selection, gallery) for name in jobs},
        chapters=[_chapter(results, study, studies, unit, gallery, width_in) for study in studies],
        figures_left_out=gallery.left_out,
        failures=failures(results),
        runs=runs(results, jobs),
    )
    write_file(path, page)
    return path


def _listed(results: Results, job: str, selection: Selection, gallery: Gallery) -> _Listed:
    """The figures and tables of the job's last spec, of the tasks of its last run."""
    records = [each for each in results.records if each["job"] == job and "imported" not in each]
    written = records[-1].get("spec", {}) if records else {}
    specs = [
        kind.parse(each)
        for key, kind in (("figures", FigureSpec), ("tables", TableSpec))
        for each in written.get(key, ())
    ]
    listed = _Listed([], [])
    if not specs:
        return listed
    latest = open_results(results.store, latest=True)
    known = set(records[-1]["solvers"]).intersection(selection.solvers or records[-1]["solvers"])
    narrowed = []
    for spec in specs:
        where = " AND ".join(f"({each})" for each in (spec.where, selection.where) if each)
        solvers = [name for name in spec.solvers if name in known] or selection.solvers
        narrowed.append(spec.model_copy(update={"where": where, "solvers": tuple(solvers)}))
    for stem, _, made in make_exhibits(latest, job, narrowed):
        if isinstance(made, Grid):
            listed.tables.extend(as_section(made).tables)
        elif made is not None:
            listed.plates.extend(gallery.add_charts("", [(stem, made)]))
    return listed


def _chapter(
    results: Results,
    study: Study,
    studies: list[Study],
    unit_name: str | None,
    gallery: Gallery,
    width_in: float,
) -> _Chapter:
    full = aggregate(study)
    alone = sum(other.job == study.job for other in studies) == 1
    prefix = study.job if alone else f"{study.job}-{study.problem}-{study.quantity}"
    survey = Survey(results, full, shown_unit(study, unit_name), width_in)
    traced = traced_rows(results, study)
    bounds = survey.bounds(traced[0]["instance_id"]) if traced else ()
    figures = {
        "Along the sweep": gallery.add_charts(prefix, survey.sweeps()),
        "Distributions and performance profiles": gallery.add_charts(
            prefix, survey.distributions()
        ),
        "One of the slowest instances": gallery.add_charts(prefix, bounds)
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
        list(_losses(results, full, unit_name, prefix, gallery)),
    )


def _losses(
    results: Results, full: Aggregate, unit_name: str | None, prefix: str, gallery: Gallery
) -> Iterator[tuple[Section, list[Plate]]]:
    """Of each solver that is behind another somewhere."""
    study, statistics = full.study, full.statistics
    behind = (statistics["distance_low"] > FEASIBILITY) | (
        statistics["missed"] + statistics["invalid"] > 0
    )
    for solver in dict.fromkeys(statistics["solver"][behind]):
        losses, plates = worst_losses(results, study, solver, _WORST_SHOWN), []
        if losses and losses[0].least > FEASIBILITY:
            caption = f"{describe(results, losses[0].row)}, beside the best solution."
            with _without_picture_on_error(study):
                figure = draw_loss(results, study, losses[0])
                plates = gallery.add_picture(
                    f"{prefix}-worst-{solver}", "The worst instance", caption, figure
                )
        yield losses_section(results, study, solver, losses, _WORST_SHOWN, unit_name), plates


def _picture(
    results: Results, study: Study, rows: list[Row], prefix: str, gallery: Gallery
) -> list[Plate]:
    if solved := [row for row in rows if row["solution"] is not None]:
        best = min(solved, key=lambda row: study.sense.sign * row["objective"])
        with _without_picture_on_error(study):
            figure, caption = (
                draw_picture(*recall(results, best)),
                f"Found by {describe(results, best)}.",
            )
            return gallery.add_picture(f"{prefix}-solution", "The best solution", caption, figure)
    return []


@contextmanager
def _without_picture_on_error(study: Study) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _log.warning(f"job {study.job}: the report has no picture of a solution: {error}")
