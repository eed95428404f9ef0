"""One page with each figure and table of a paper's jobs, beside what the paper states."""

from collections.abc import Mapping
from typing import NamedTuple

from ...spec.paper import Paper, Printed
from ..exhibits.writing import Made
from ..formats.table import Column, Table
from ..report.gallery import Gallery, Plate
from ..report.templates import render_page
from ..tables.grid import Grid
from ..tables.typesetting import as_section


class _Pair(NamedTuple):
    printed: Printed
    stated: Table | None
    plates: list[Plate]
    tables: list[Table]


def paper_page(
    paper: Paper,
    made: Mapping[str, Made],
    claims: Table,
    counts: Table,
    warnings: list[str],
    *,
    full: bool,
) -> bytes:
    gallery, pairs = Gallery(None, "pdf"), []
    for printed in paper.printed:
        own = made.get(printed.name)
        pairs.append(pair := _Pair(printed, _stated_table(printed.table), [], []))
        if isinstance(own, Grid):
            pair.tables.extend(as_section(own).tables)
        elif own is not None:
            pair.plates.extend(gallery.add_charts("", [(printed.name, own)]))
    return render_page(
        "paper.html",
        paper=paper,
        pairs=pairs,
        claims=claims,
        counts=counts,
        warnings=warnings,
        full=full,
    )


def _stated_table(text: str) -> Table | None:
    rows = [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]
    columns = [Column(header, cells) for header, *cells in zip(*rows, strict=True)]
    return Table(columns, 1) if columns else None
