"""The command that checks proofs."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ...inputs.errors import InputError, in_file
from ...inputs.paths import user_path
from .arguments import QuietOption, WorkersOption
from .instances import JsonOption
from .reading import JobOption, LatestOption, SolversOption, WhereOption, open_selected


def verify(
    target: Annotated[
        str, typer.Argument(metavar="STORE|INSTANCE", help="A store, or an instance file.")
    ],
    certificate: Annotated[
        Path | None, typer.Argument(help="For an instance file.", show_default=False)
    ] = None,
    as_json: JsonOption = False,
    job: JobOption = None,
    solver: SolversOption = None,
    where: WhereOption = None,
    latest: LatestOption = False,
    workers: WorkersOption = None,
    quiet: QuietOption = False,
) -> None:
    """Check a store's solutions and certificates, or say what one certificate proves."""
    if certificate:
        _verify_file(user_path(target), certificate, as_json)
        return
    if "://" not in target and user_path(target).is_file():
        raise InputError(f"{target} is a file; give a store, or an instance and its certificate")

    from ...solvers.core.audit import summary
    from ..analysis.proofs.verifying import verify_rows

    results, faults = open_selected(target, latest, job, solver, where), []
    counts = verify_rows(results, faults.append if as_json else print, workers, quiet=quiet)
    if as_json:
        keys = ("rows", "failed", "solutions", "certified", "in part", "without certificate")
        print(json.dumps({key.replace(" ", "_"): counts[key] for key in keys} | {"faults": faults}))
    else:
        print(summary(counts))
    if counts["failed"]:
        raise typer.Exit(1)


def _verify_file(instance: Path, certificate: Path, as_json: bool) -> None:
    from ...solvers import solving
    from ...solvers.own.instance import problem_of
    from ..files.instances import read_certificate
    from ..own.problems import read_instance

    loaded, document = read_instance(instance), read_certificate(certificate)
    with in_file(certificate):
        verdict = solving.verify(loaded, document)
    if as_json:
        print(json.dumps(verdict._asdict()))
    elif verdict.bound is None:
        print("proven: there is no solution" if verdict.infeasible else "nothing is proven")
    else:
        name, unit = loaded.quantity
        side = "at least" if problem_of(loaded).sense.sign > 0 else "at most"
        print(f"proven: {name} {side} {verdict.bound:.10g} {unit}")
