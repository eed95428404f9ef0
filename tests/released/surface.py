"""What users' programs can rely on, as one line for each fact.

After a release, `python tests/released/surface.py` prints the new `surface.txt`.
"""

import dataclasses
import enum
import importlib
import inspect
import json

import pydantic
import typer

from wavebound.runner.cli.app import app
from wavebound.runner.spec.json_schema import spec_schema
from wavebound.runner.spec.reading import bundled_jobs
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

PACKAGES = ["runner", "solvers", "channel", *(f"solvers.{name}" for name in PROBLEM_NAMES)]
MODULES = {
    "channel.estimation": ["outage_probability", "outage_threshold", "split_gain"],
    "channel.modulation": ["SCHEMES", "Scheme", "cutoff_rate", "snr_for_cutoff_rate"],
    "channel.retransmission": ["Link"],
    "solvers.ofdma_qos.link": ["link_of"],
}


def surface():
    return sorted({*_python(), *_commands(), *_specs()})


def _python():
    offered = {name: importlib.import_module(f"wavebound.{name}").__all__ for name in PACKAGES}
    for module, names in (offered | MODULES).items():
        for name in names:
            value = getattr(importlib.import_module(f"wavebound.{module}"), name)
            yield from _described(f"{module}.{name}", value)


def _described(name, value):
    yield name
    if inspect.isclass(value):
        yield from (f"{name}.{field}" for field in _fields(value))
        for base in value.__mro__:
            if base.__module__.startswith("wavebound."):
                for key in vars(base):
                    if not key.startswith(("_", "model_")):
                        member = getattr(value, key, None)
                        own = None if inspect.isclass(member) else member
                        yield from _described(f"{name}.{key}", own)
    elif inspect.isroutine(value):
        for position, each in enumerate(inspect.signature(value).parameters.values()):
            place = "" if each.kind is each.KEYWORD_ONLY else f"{position}: "
            default = "" if each.default is each.empty else f"={each.default!r}"
            yield f"{name}({place}{each.name}{default})"


def _fields(kind):
    if issubclass(kind, pydantic.BaseModel):
        return kind.model_fields
    if issubclass(kind, enum.Enum):
        return kind.__members__
    return (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"wavebound {name} argument {n}" for n, _ in enumerate(arguments))
        for each in command.params:
            if each not in arguments:
                yield from (f"wavebound {name} {flag}" for flag in each.opts + each.secondary_opts)


def _specs():
    yield from (f"job {name}" for name in bundled_jobs())
    schema = spec_schema()
    yield from (f"spec {key}" for key in schema["properties"])
    for title, model in schema["$defs"].items():
        if "__" not in title:  # Those of the problems follow, under names that do not move.
            yield from (f"spec {title}.{key}" for key in model.get("properties", ()))
    for problem in map(find_problem, PROBLEM_NAMES):
        kinds = {each.name: problem.options_type(each.name) for each in problem.methods}
        for name, kind in (kinds | {"scenario": problem.scenario}).items():
            yield f"{problem.name} {name}"
            for key, default in kind().model_dump(mode="json").items():
                yield f"{problem.name} {name}.{key}={json.dumps(default)}"


if __name__ == "__main__":
    print(*surface(), sep="\n")
