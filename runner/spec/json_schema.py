"""A JSON Schema of job specs, from which editors complete keys and flag mistakes."""

from typing import Any

from pydantic.json_schema import models_json_schema

from ...inputs.units import unit_of
from ...solvers.problems import PROBLEM_NAMES, find_problem
from .model import SolverEntry, Spec
from .sweep import Range

_TAKE_THEIR_KEYS_UNIT = ("Range", "Uniform", "OneOf")


def spec_schema() -> dict[str, Any]:
    problems = [find_problem(name) for name in PROBLEM_NAMES]
    options = {p.options_type(method.name) for p in problems for method in p.methods}
    models = [Spec, SolverEntry, Range, *(problem.scenario for problem in problems)]
    models += sorted(options, key=lambda model: model.__module__)
    references, shared = models_json_schema([(model, "validation") for model in models])
    reference = {model: found for (model, _), found in references.items()}
    definitions = shared["$defs"]
    _allow_bare_model_names(definitions)
    for name, definition in definitions.items():
        for key, schema in definition.get("properties", {}).items():
            if unit_of(key) or key == "blanks" or name in _TAKE_THEIR_KEYS_UNIT:
                _allow_units(schema)

    spec, entry = definitions.pop("Spec"), definitions["SolverEntry"]
    entry["additionalProperties"] = True
    keys = spec["properties"]
    keys["problem"] = {
        "anyOf": [{"enum": list(PROBLEM_NAMES)}, {"type": "string", "pattern": r":|\.py$"}],
        "description": keys["problem"]["description"],
    }
    keys["instances"]["items"] = {"anyOf": [{"type": "string"}, keys["instances"]["items"]]}
    keys["sweep"]["additionalProperties"] = {"anyOf": [{"type": "array"}, reference[Range]]}
    keys["solvers"]["items"] = {"anyOf": [{"type": "string"}, reference[SolverEntry]]}
    for key in ("instances", "files", "metrics"):
        keys[key]["type"] = ["array", "string"]

    for name in ("FigureSpec", "TableSpec"):
        for key, schema in definitions[name]["properties"].items():
            # Each list takes one item bare, and values of any type.
            if any(each.get("type") == "array" for each in schema.get("anyOf", [schema])):
                definitions[name]["properties"][key] = {
                    "description": schema.get("description", key)
                }

    spec["allOf"] = []
    for problem in problems:
        own_solver = {"type": "string", "pattern": ":"}
        name = {"anyOf": [{"enum": [method.name for method in problem.methods]}, own_solver]}
        typed_options = [
            _where("name", method.name, {"options": reference[problem.options_type(method.name)]})
            for method in problem.methods
        ]
        with_settings = {"type": "object", "properties": {"name": name}, "allOf": typed_options}
        parts = {
            "scenario": {
                "if": {"not": {"required": ["draw"]}},
                "then": reference[problem.scenario],
            },
            "solvers": {"items": {"anyOf": [name, with_settings]}},
        }
        spec["allOf"].append(_where("problem", problem.name, parts))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **spec, "$defs": definitions}


def _where(key: str, value: str, properties: dict[str, Any]) -> dict[str, Any]:
    condition = {"properties": {key: {"const": value}}, "required": [key]}
    return {"if": condition, "then": {"properties": properties}}


def _allow_bare_model_names(node: Any) -> None:
    """`fading: epa` is short for `fading: {model: epa}`."""
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    for child in children:
        _allow_bare_model_names(child)
    if isinstance(node, dict) and "discriminator" in node:
        node["anyOf"] = [{"enum": list(node.pop("discriminator")["mapping"])}, *node.pop("oneOf")]


def _allow_units(node: Any) -> None:
    """A number may be written with its unit, as in `15 kHz`."""
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    for child in children:
        _allow_units(child)
    if isinstance(node, dict) and node.get("type") == "number":
        node |= {"type": ["number", "string"], "pattern": r"^[-+−]?[0-9.]+.*[A-Za-z]$"}
