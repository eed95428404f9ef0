"""The commands that give a figure, a table, and the reasons why a solver loses."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ...inputs.errors import InputError, in_file
from .reading import (
    Format,
    FormatOption,
    JobOption,
    LatestOption,
    PairedOption,
    SolversOption,
    StoreArgument,
    UnitOption,
    WhereOption,
    open_store,
    split_names,
)


def _text(metavar: str, help_text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help_text, show_default=False)


StatisticOption = Annotated[
    str | None, _text("NAME", "mean (default), median, worst, min, max, p90, sum, wins, ...")
]
NamesOption = Annotated[
    list[str] | None, _text("OLD=NEW", "Rename a solver or a value. Repeatable.", "--name")
]
OrderOption = Annotated[
    list[str] | None, _text("NAME", "Put this solver or value next. Repeatable.")
]
MathOption = Annotated[
    bool, typer.Option("--math", help="Read $...$ in your texts as mathematics.")
]
WidthOption = Annotated[float | None, _text("INCHES", "By default an IEEE journal's column.")]


def figure(
    store: StoreArgument,
    x: Annotated[
        str | None, _text("KEY", "A swept key; in a scatter plot, a measure.", "--x")
    ] = None,
    y: Annotated[
        list[str] | None,
        _text(
            "MEASURE",
            "objective (default), distance, distance_db, unsolved, seconds, a counter or a metric.",
            "--y",
        ),
    ] = None,
    out: Annotated[
        list[Path] | None,
        _text(
            "FILE", ".pdf, .svg, .png, .tex (pgfplots) or .csv; by default figure.pdf. Repeatable."
        ),
    ] = None,
    kind: Annotated[
        str | None,
        _text(
            "NAME",
            "line (default), bar, cdf, histogram, scatter, bounds, profile, instance or solution.",
        ),
    ] = None,
    lines: Annotated[
        list[str] | None, _text("KEY", "A line for each value of this swept key.")
    ] = None,
    statistic: StatisticOption = None,
    unit: UnitOption = None,
    x_unit: Annotated[
        str | None, _text("NAME", "Of the horizontal axis: dBm, kbit, ms, ...")
    ] = None,
    xlabel: Annotated[str | None, _text("TEXT", "In place of the horizontal axis's own.")] = None,
    ylabel: Annotated[str | None, _text("TEXT", "In place of the vertical axis's own.")] = None,
    title: Annotated[str | None, _text("TEXT", "Above the figure.")] = None,
    names: NamesOption = None,
    order: OrderOption = None,
    styles: Annotated[
        list[str] | None,
        _text("NAME=STYLE", "As in 'greedy={color: red, marker: x}'. Repeatable.", "--style"),
    ] = None,
    xscale: Annotated[str | None, _text("NAME", "linear or log.")] = None,
    yscale: Annotated[str | None, _text("NAME", "linear or log.")] = None,
    xlim: Annotated[str | None, _text("LOW,HIGH", "Either end may be empty.")] = None,
    ylim: Annotated[
        str | None, _text("LOW,HIGH", "Either end may be empty: '0,' or '0,20%'.")
    ] = None,
    ci: Annotated[bool, typer.Option(help="Draw the 95% confidence intervals.")] = True,
    optimum: Annotated[
        bool | None,
        typer.Option(
            help="Draw the band of the optimum; by default where it has a width.",
            show_default=False,
        ),
    ] = None,
    legend: Annotated[
        str | None, _text("PLACE", "above (default), none, or a corner: 'upper left'.")
    ] = None,
    bins: Annotated[int | None, _text("COUNT", "Of a histogram (20).")] = None,
    density: Annotated[bool, typer.Option("--density", help="A histogram as a density.")] = False,
    instance: Annotated[
        str | None, _text("ID", "The instance that is drawn; for bounds also 'all'.")
    ] = None,
    sides: Annotated[list[str] | None, _text("SIDE", "Of bounds: solution or bound.")] = None,
    width_in: WidthOption = None,
    height_in: Annotated[
        float | None, _text("INCHES", "By default what the content needs.")
    ] = None,
    math: MathOption = False,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    paired: PairedOption = True,
    latest: LatestOption = False,
) -> None:
    """Draw one figure, ready for a paper."""
    keys = _keys(locals())
    from ...inputs.documents.document import parse_value
    from ..analysis.figures.api import write_figure

    keys["lines"] = split_names(lines or [])
    keys["styles"] = {name: parse_value(text) for name, text in _pairs("--style", styles).items()}
    for key in {"xlim", "ylim"} & keys.keys():
        keys[key] = [end.strip() or None for end in keys[key].split(",")]
    files = out or [Path("figure.pdf")]
    chart = write_figure(store, keys, files, latest=latest)
    print(f"Wrote {', '.join(map(str, files))}. {chart.subject}. {chart.caption}")


def table(
    store: StoreArgument,
    rows: Annotated[
        list[str] | None, _text("KEY", "The swept keys that run down; by default all.")
    ] = None,
    value: Annotated[
        list[str] | None, _text("MEASURE", "As --y of figure. Repeat it for several.")
    ] = None,
    form: FormatOption = Format.TABLE,
    out: Annotated[
        list[Path] | None, _text("FILE", "Write .tex, .md or .csv, and do not print. Repeatable.")
    ] = None,
    columns: Annotated[
        str | None, _text("KEY", "What runs across in place of the solvers.")
    ] = None,
    statistic: StatisticOption = None,
    across: Annotated[bool, typer.Option("--across", help="Measures side by side.")] = False,
    unit: Annotated[
        list[str] | None, _text("NAME", "mW, dBm, ms, ... Repeat it for several measures.")
    ] = None,
    digits: Annotated[
        int | None, _text("COUNT", "Significant digits of the largest entry (3).")
    ] = None,
    best: Annotated[bool, typer.Option("--best", help="Mark the best entry of each row.")] = False,
    best_is: Annotated[
        str | None, _text("END", "Mark the min or the max, as for your own metric.")
    ] = None,
    best_of: Annotated[list[str] | None, _text("MEASURE", "Mark it for this one only.")] = None,
    ci: Annotated[bool, typer.Option("--ci", help="Add the 95% confidence margins.")] = False,
    names: NamesOption = None,
    order: OrderOption = None,
    width_in: WidthOption = None,
    math: MathOption = False,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    paired: PairedOption = True,
    latest: LatestOption = False,
) -> None:
    """Print one table, ready for a paper: sweep values down, solvers across."""
    keys = _keys(locals())
    from ..analysis.summary.printing import print_rows, print_sections
    from ..analysis.tables.api import write_table
    from ..analysis.tables.typesetting import as_records, as_section, encode_grid

    keys |= {
        "rows": split_names(rows) if rows else None,
        "value": split_names(value or ["objective"]),
    }
    keys["best"] = keys.pop("best_is", best)
    grid = write_table(store, keys, out, latest=latest)
    if out:
        print(f"Wrote {', '.join(map(str, out))}", file=sys.stderr)
    elif form is Format.LATEX:
        print(encode_grid(grid, "tex").decode(), end="")
    elif form in (Format.TABLE, Format.MARKDOWN):
        print_sections([as_section(grid)], form)
    else:
        print_rows(as_records(grid), form)


def compare(
    store: StoreArgument,
    solver: Annotated[str, _text("NAME", "The solver that loses.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The picture: .png, .pdf or .svg.")
    ] = Path("compare.png"),
    top: Annotated[
        int, typer.Option(min=1, metavar="COUNT", help="How many instances to list.")
    ] = 10,
    unit: UnitOption = None,
    job: JobOption = None,
    where: WhereOption = None,
    latest: LatestOption = False,
) -> None:
    """List a solver's worst instances and broken constraints, and draw its worst."""
    from ..analysis.formats.pictures import encode_figure, figure_format
    from ..analysis.rows.stored_row import describe
    from ..analysis.statistics.cells import read_study
    from ..analysis.statistics.units import check_unit
    from ..analysis.summary.losses import draw_loss, losses_section, worst_losses
    from ..analysis.summary.printing import print_sections
    from ..files.writing import write_file
    from ..spec.exhibits import Exhibit

    kind, results = figure_format(out), open_store(store, latest)
    study = read_study(results, Exhibit(job=job, solvers=(solver,), where=where), (), ())
    check_unit([study], unit)
    losses = worst_losses(results, study, solver, top)
    print_sections([losses_section(results, study, solver, losses, top, unit)], "table")
    for loss in (losses or worst_losses(results, study, solver, 1, missed=True))[:1]:
        write_file(out, encode_figure(draw_loss(results, study, loss), kind))
        print(f"\nWrote {out}: {describe(results, loss.row)}")


def _keys(arguments: dict[str, Any]) -> dict[str, Any]:
    """The flags that were given, as the keys of a spec."""
    keys = {name: value for name, value in arguments.items() if value is not None}
    for name in ("store", "out", "form", "latest"):
        keys.pop(name, None)
    solvers = keys.pop("solver", ())
    return keys | {"solvers": solvers, "names": _pairs("--name", keys.get("names"))}


def _pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    """Split at the first = that is in no brackets, since a solver may be called ecg(init_ls=5)."""
    pairs = {}
    for text in texts or ():
        with in_file(f"{flag} {text}"):
            if not (found := re.fullmatch(r"((?:\([^()]*\)|[^=])++)=(.*)", text, re.DOTALL)):
                raise InputError("needs the form NAME=VALUE")
        pairs[found[1]] = found[2]
    return pairs
