"""The commands that work on instance and solution files."""

import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...inputs.errors import InputError
from .arguments import JobArgument, OutOption, SetOption, job_from, key_values

if TYPE_CHECKING:
    from ...solvers.core.result import Result

InstanceArgument = Annotated[Path, typer.Argument(help="A .json, .npz or .mat file.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


class FileFormat(StrEnum):
    JSON = "json"
    NPZ = "npz"
    MAT = "mat"


def solve(
    instance: InstanceArgument,
    solver: Annotated[
        str, typer.Option(help="A built-in solver, file.py:function or package.module:function.")
    ] = "exact",
    time_limit: Annotated[float | None, typer.Option(help="In seconds (60).")] = None,
    gap: Annotated[float | None, typer.Option(help="Relative gap to stop at (0.001).")] = None,
    absolute_gap: Annotated[
        float | None, typer.Option(help="Also stop at this difference between the bounds.")
    ] = None,
    options: Annotated[
        list[str] | None,
        typer.Option("--option", "--set", metavar="KEY=VALUE", help="An option of the solver."),
    ] = None,
    seed: Annotated[int, typer.Option(help="Of the solver's random generator.")] = 0,
    drop: Annotated[int, typer.Option(help="With --seed and --sample, replays a stored row.")] = 0,
    sample: Annotated[int, typer.Option(help="See --drop.")] = 0,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the solution as PNG, PDF or SVG.")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Write the proof, for verify.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Solve one instance, without Ray."""
    from ..execution.single import Single
    from ..files.writing import write_file

    if plot:
        from ..analysis.formats.pictures import figure_format

        figure_format(plot)
    for flag, path in (("--plot", plot), ("--certificate", certificate)):
        if path and (not path.parent.is_dir() or path.is_dir()):
            raise InputError(f"{flag} {path}: needs a file in a folder that exists")
    if certificate and certificate.resolve() == instance.resolve():
        raise InputError(f"{instance}: the instance and the certificate need a file each")
    single = Single.read(instance)
    given = {"time_limit_s": time_limit, "gap": gap, "absolute_gap": absolute_gap}
    given |= {"seed": seed, "certify": bool(certificate)}
    limits = {key: value for key, value in given.items() if value is not None}
    with _solving_here():
        result = single.solve(solver, key_values("--option", options), drop, sample, **limits)
    if certificate and result.certificate:
        write_file(certificate, f"{result.certificate.json}\n".encode())
    print(json.dumps(result.to_dict()) if as_json else _described(result, single.quantity.unit))
    if result.traceback:
        print(result.traceback, file=sys.stderr)
    if plot and result.solution:
        from ..analysis.formats.pictures import save_picture

        save_picture(single.instance, result.solution, plot)
    elif plot:
        print(f"There is no solution to draw, so {plot} is not written.", file=sys.stderr)
    if result.status.failed:
        raise typer.Exit(1)


def check(
    instance: InstanceArgument,
    solution: Annotated[Path, typer.Argument(help="A solution, or the output of solve --json.")],
    as_json: JsonOption = False,
) -> None:
    """Judge a solution made anywhere."""
    from ...solvers import Violation
    from ..execution.single import Single

    single = Single.read(instance)
    objective = message = None
    try:
        objective = single.check(solution)
    except Violation as violation:
        message = str(violation)
    status = "invalid" if message else "feasible"
    if as_json:
        print(json.dumps({"status": status, "objective": objective, "message": message}))
    else:
        name, unit = single.quantity
        print(f"{status}: {message or f'{name} {objective:.10g} {unit}'}".rstrip())
    if message:
        raise typer.Exit(1)


def generate(
    job: JobArgument,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write to.")] = None,
    file_format: Annotated[FileFormat, typer.Option("--format")] = FileFormat.JSON,
    dataset: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Instead stack them in one .npz or .mat file."),
    ] = None,
    settings: SetOption = None,
) -> None:
    """Write a job's instances as files, each named by its instance_id."""
    if (out is None) == (dataset is None):
        raise InputError("give either --out DIR or --dataset FILE")
    from ..execution import exchange

    resolved = job_from(job, settings)
    if out:
        exchange.generate(resolved, out, f".{file_format}")
    elif dataset:
        exchange.generate_dataset(resolved, dataset)
    print(f"Wrote {resolved.instance_count:,} instances to {out or dataset}", file=sys.stderr)


def import_solutions(
    job: JobArgument,
    solutions: Annotated[
        Path,
        typer.Argument(
            help="A folder of solutions, named as generate names instances, or a stacked file."
        ),
    ],
    solver: Annotated[str, typer.Option(help="The name under which they are stored.")],
    out: OutOption = None,
    settings: SetOption = None,
) -> None:
    """Judge solutions made elsewhere, and store them beside the job's own rows."""
    from ..execution import exchange
    from ..execution.driver import default_store

    resolved = job_from(job, settings)
    store = out or default_store(resolved)
    count, failed, missing = exchange.import_solutions(resolved, solutions, solver, store)
    lack = "none" if solutions.is_file() else "no file"
    print(f"Judged {count:,} solutions: {failed:,} failed; {missing:,} instances have {lack}.")
    if failed:
        raise typer.Exit(1)


def _described(result: "Result", unit: str) -> str:
    values = {
        "objective": result.objective,
        "lower bound": result.lower_bound,
        "upper bound": result.upper_bound,
    }
    lines = {"problem": result.problem, "solver": result.solver, "status": result.status.value}
    lines |= {
        name: f"{value:.10g} {unit}".rstrip() for name, value in values.items() if value is not None
    }
    lines |= {} if result.gap is None else {"gap": f"{100 * result.gap:.3g}%"}
    lines |= {name: f"{value:.6g}" for name, value in result.metrics.items()}
    lines |= {"seconds": f"{result.seconds:.3g}"}
    lines |= {"message": result.message} if result.message else {}
    width = max(map(len, lines))
    return "\n".join(f"{name:<{width}}  {text}" for name, text in lines.items())


@contextmanager
def _solving_here() -> Iterator[None]:
    """Compiled code heeds no handler of a signal, and its messages are no results."""
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    handled = [number for number in stops if signal.getsignal(number) is signal.default_int_handler]
    output = os.dup(1)
    os.dup2(2, 1)
    for number in handled:
        signal.signal(number, signal.SIG_DFL)
    try:
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.default_int_handler)
        sys.stdout.flush()
        os.dup2(output, 1)
        os.close(output)
