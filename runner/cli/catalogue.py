"""The commands that say what wavebound has, and that start a study from it."""

import json
import shlex
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...inputs.errors import InputError, match_name

if TYPE_CHECKING:
    from ...inputs.parameters import Parameters
    from ...solvers.core.problem import Problem


def list_all(
    problem: Annotated[
        str | None,
        typer.Argument(help="Show one problem, which may be your file.py, with its parameters."),
    ] = None,
) -> None:
    """Show the problems, their solvers with their options, and the bundled jobs."""
    from ...inputs.data_file import DataFile
    from ...inputs.documents.document import parse_document
    from ...solvers.own.instance import is_own
    from ...solvers.problems import PROBLEM_NAMES, find_problem
    from ..spec.reading import bundled_jobs

    if problem and is_own(problem):
        _print_own_problem(problem)
        return
    chosen = [find_problem(name) for name in ([problem] if problem else PROBLEM_NAMES)]
    for found in chosen:
        _print_methods(found)
        if problem:
            print("\nscenario:")
            _print_parameters(found.scenario, indent=2)
        print()

    print("bundled jobs:")
    specs = {
        name: parse_document(DataFile.read(path)).data for name, path in bundled_jobs().items()
    }
    width = max(map(len, specs))
    for name, spec in specs.items():
        if not problem or spec.get("problem") == chosen[0].name:
            print(f"  {name:<{width}}  {spec.get('description', '')}")


def new(
    folder: Annotated[Path, typer.Argument(help="It is made if it is missing.")],
    problem: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A built-in one, in place of a file of your own."),
    ] = None,
) -> None:
    """Write a small study that runs as it is: a spec, a heuristic and a problem's file."""
    from ...solvers.problems import PROBLEM_NAMES
    from ..files.writing import write_file
    from ..spec.reading import BUNDLED, STARTER

    starter = (
        BUNDLED / (match_name("problem", problem, PROBLEM_NAMES) if problem else "own") / STARTER
    )
    files = sorted(path for path in starter.iterdir() if path.is_file())
    for path in (folder / file.name for file in files):
        if path.exists() or path.is_symlink():
            raise InputError(f"{path} exists, and is left alone; give another folder")
    for file in files:
        write_file(folder / file.name, file.read_bytes())
    print(f"Wrote {', '.join(file.name for file in files)} in {folder}. To run it:")
    print(f"  cd {shlex.quote(str(folder))} && wavebound run job.yaml")


def schema() -> None:
    """Print the JSON Schema of job specs, for an editor."""
    from ..spec.json_schema import spec_schema

    print(json.dumps(spec_schema(), indent=2))


def _print_methods(problem: "Problem") -> None:
    print(f"{problem.name}: {problem.summary}")
    width = max((len(method.name) for method in problem.methods), default=0)
    for method in problem.methods:
        print(f"  {method.name:<{width}}  {method.summary}")
        _print_parameters(problem.options_type(method.name), indent=width + 6)


def _print_own_problem(written: str) -> None:
    from ..files.file_root import FileRoot
    from ..own.problems import find_own_problem
    from ..own.trial import Trial

    with closing(Trial(Path.cwd())) as trial:
        own = find_own_problem(written, Path.cwd(), trial)
    _print_methods(problem := own.problem(FileRoot()))
    outline = own.outline
    name, unit = outline.quantity or ("objective", "")
    aim = f"{outline.sense.value}imises {name}" + f" ({unit})" * bool(unit)
    print(f"\nIt {f'is a variant of {outline.variant_of}' if outline.variant_of else aim}", end="")
    print(f", and has {', '.join(outline.functions)}.\n\nscenario:")
    if draw := outline.draw:
        for key in draw.names:
            print(
                f"  {key} = {json.dumps(draw.defaults[key])}"
                if key in draw.defaults
                else f"  {key}"
            )
    if outline.variant_of:
        _print_parameters(problem.scenario, indent=2)


def _print_parameters(parameters: "type[Parameters]", indent: int) -> None:
    for name, default in parameters().model_dump(mode="json").items():
        description = " ".join((parameters.model_fields[name].description or "").split())
        print(f"{' ' * indent}{name} = {json.dumps(default)}  {description}".rstrip())
