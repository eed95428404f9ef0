"""The commands that read a store."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...inputs.errors import InputError

if TYPE_CHECKING:
    from ..analysis.rows.selection import Selection
    from ..store.views import Results


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    EXCEL_CSV = "excel-csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"


class FigureFormat(StrEnum):
    PDF = "pdf"
    SVG = "svg"
    PNG = "png"


StoreArgument = Annotated[str, typer.Argument(help="The --out of a run: a folder or s3://.")]
InstanceIdArgument = Annotated[
    str | None,
    typer.Argument(metavar="[INSTANCE_ID]", help="The row's instance_id.", show_default=False),
]
FormatOption = Annotated[
    Format,
    typer.Option(
        "--format", metavar="NAME", help="table, csv, excel-csv, json, markdown or latex."
    ),
]
JobOption = Annotated[str | None, typer.Option(metavar="NAME", help="Only this job of the store.")]
SolversOption = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="Only this solver. Repeat it for several.")
]
WhereOption = Annotated[
    str | None,
    typer.Option(metavar="SQL", help="Only the rows that meet a condition: 'users = 20'."),
]
LatestOption = Annotated[
    bool,
    typer.Option("--latest", help="Only the tasks of each job's last run, as in a fresh store."),
]
PairedOption = Annotated[
    bool,
    typer.Option(
        "--paired/--unpaired",
        help="Average over the instances that all solvers solved, or over each solver's own.",
    ),
]
UnitOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Show the objective in this unit: dBm, mW, Mbit/s, ..."),
]


def summary(
    store: StoreArgument,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="Group by these columns, and pool the other swept keys. 'solver' pools them all.",
        ),
    ] = None,
    form: FormatOption = Format.TABLE,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Add a counter or a metric, or all 'counters' or 'metrics'."
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="SOLVER", help="Add each solver's difference from this one."),
    ] = None,
    paired: PairedOption = True,
    unit: UnitOption = None,
    latest: LatestOption = False,
) -> None:
    """Summarise a store: outcomes, means and distances from the optimum."""
    from ..analysis.summary.frame import aggregate_results
    from ..analysis.summary.printing import print_aggregates

    aggregates = aggregate_results(
        open_store(store, latest),
        _selection(job, solver, where),
        by=split_names(by) if by else None,
        measures=split_names(measure or []),
        baseline=baseline,
        paired=paired,
    )
    print_aggregates(aggregates, form, unit)


def query(
    store: StoreArgument,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="A SELECT over results or history.")],
    form: FormatOption = Format.TABLE,
    latest: LatestOption = False,
) -> None:
    """Run DuckDB SQL over the view `results`. It cannot change the store."""
    from ..analysis.rows.sql import run_query
    from ..analysis.summary.printing import print_rows

    with run_query(open_store(store, latest), sql) as batches:
        print_rows(batches, form)


def report(
    store: StoreArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path(
        "report.html"
    ),
    figures: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write each figure as a file here.")
    ] = None,
    figure_format: Annotated[FigureFormat, typer.Option(help="Of those files.")] = FigureFormat.PDF,
    width_in: Annotated[
        float, typer.Option(metavar="INCHES", help="Of a figure; a journal's column by default.")
    ] = 3.5,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    unit: UnitOption = None,
    latest: LatestOption = False,
) -> None:
    """Write one self-contained HTML page of tables and figures."""
    from ..analysis.report import report as write_report

    page = write_report(
        store,
        out,
        figures=figures,
        figure_format=figure_format.value,
        width_in=width_in,
        job=job,
        solvers=solver,
        where=where,
        unit=unit,
        latest=latest,
    )
    print(f"Wrote {page}" + (f", and its figures in {figures}" if figures else ""))


def plot(
    store: StoreArgument,
    instance_id: InstanceIdArgument = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .pdf or .svg file.")] = Path(
        "solution.png"
    ),
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    latest: LatestOption = False,
) -> None:
    """Draw the solution of a stored row."""
    from ..analysis.formats.pictures import figure_format, save_picture
    from ..analysis.rows.stored_row import describe, find_row, recall

    figure_format(out)
    results = open_store(store, latest)
    row = find_row(results, _selection(job, solver, where), instance_id, solved=True)
    save_picture(*recall(results, row), out)
    print(f"Wrote {out}: {describe(results, row)}")


def export(
    store: StoreArgument,
    instance_id: InstanceIdArgument = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .json, .npz or .mat file.")] = Path(
        "instance.json"
    ),
    solution: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the row's solution, as .json.")
    ] = None,
    proofs: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.zip", help="Instead pack all rows, with the code that verifies them."
        ),
    ] = None,
    dataset: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Instead stack all instances, solutions and bounds, as .npz or .mat.",
        ),
    ] = None,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    latest: LatestOption = False,
) -> None:
    """Write the instance of a stored row as a file, or all rows as a data set or a supplement."""
    if proofs or dataset:
        if instance_id or solution:
            flag = "--proofs" if proofs else "--dataset"
            raise InputError(
                f"{flag} packs whole rows; choose them with --job, --solver or --where"
            )
        selected = open_selected(store, latest, job, solver, where)
        if dataset:
            _export_dataset(selected, dataset)
        if proofs:
            _export_proofs(selected, proofs)
        return

    from ..analysis.rows.stored_row import describe, describe_instance, export_row, find_row

    results = open_store(store, latest)
    row = find_row(results, _selection(job, solver, where), instance_id, solved=bool(solution))
    export_row(results, row, out, solution)
    print(f"Wrote {out}: {describe_instance(results, row)}")
    if solution:
        print(f"Wrote {solution}: {describe(results, row)}")


def _export_dataset(results: "Results", path: Path) -> None:
    from ..analysis.summary.dataset import write_dataset

    instances, solved = write_dataset(results, path)
    print(f"Wrote {path}: {instances:,} instances, {solved:,} with a solution")


def _export_proofs(results: "Results", path: Path) -> None:
    from ..analysis.proofs.supplement import write_supplement

    rows = write_supplement(results, path)
    certified = sum(row["certificate"] is not None for row in rows)
    print(f"Wrote {path}: {len(rows):,} rows, {certified:,} with a certificate")
    if not certified:
        print("For certificates, run the job again with --set certify=true.", file=sys.stderr)


def open_selected(
    store: str, latest: bool, job: str | None, solvers: list[str] | None, where: str | None
) -> "Results":
    """With the view `selected`."""
    results = open_store(store, latest)
    _selection(job, solvers, where).apply(results)
    return results


def open_store(store: str, latest: bool) -> "Results":
    from ..store.store import Store
    from ..store.views import open_results

    return open_results(Store.open(store), latest=latest)


def _selection(job: str | None, solvers: list[str] | None, where: str | None) -> "Selection":
    from ..analysis.rows.selection import Selection

    return Selection(job, tuple(solvers or ()), where)


def split_names(options: list[str]) -> tuple[str, ...]:
    """The names in a repeated option, each of which may be a list with commas."""
    names = (name.strip() for option in options for name in option.split(","))
    return tuple(dict.fromkeys(filter(None, names)))
