"""The commands that say what wavebound has."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ...inputs.parameters import Parameters


def list_all(
    problem: Annotated[
        str | None, typer.Argument(help="Show one problem, with its scenario's parameters.")
    ] = None,
) -> None:
    """Show the problems, their solvers with their options, and the bundled jobs."""
    from ...inputs.data_file import DataFile
    from ...inputs.documents.document import parse_document
    from ...solvers.problems import PROBLEM_NAMES, find_problem
    from ..spec.reading import bundled_jobs

    chosen = [find_problem(name) for name in ([problem] if problem else PROBLEM_NAMES)]
    for found in chosen:
        print(f"{found.name}: {found.summary}")
        width = max(len(method.name) for method in found.methods)
        for method in found.methods:
            print(f"  {method.name:<{width}}  {method.summary}")
            _print_parameters(found.options_type(method.name), indent=width + 6)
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


def schema() -> None:
    """Print the JSON Schema of job specs, for an editor."""
    from ..spec.json_schema import spec_schema

    print(json.dumps(spec_schema(), indent=2))


def _print_parameters(parameters: "type[Parameters]", indent: int) -> None:
    for name, default in parameters().model_dump(mode="json").items():
        description = " ".join((parameters.model_fields[name].description or "").split())
        print(f"{' ' * indent}{name} = {json.dumps(default)}  {description}".rstrip())
