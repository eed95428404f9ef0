"""Changes to a spec from the command line or from Python, without editing its file."""

import re
from collections.abc import Mapping
from typing import Any

from ...inputs.errors import InputError, match_name, within
from ...inputs.units import unknown_key
from ...solvers.problems import find_problem
from ..own.problems import is_own_problem
from .model import Spec
from .sweep import assigned, swept_keys

_PER_SOLVER_KEYS = ("time_limit_s", "gap")


def overridden(spec: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A copy of a well-formed spec in which `key` has `value`, wherever the spec had set it."""
    head, _, rest = key.partition(".")
    if head == "sweep" and rest:
        return {**spec, "sweep": {**(spec.get("sweep") or {}), rest: _as_axis(value)}}
    if head == "scenario" and rest:
        return _with_parameter(spec, rest, value)
    if head not in Spec.model_fields:
        if head != "draw" and not _has_own_draw(spec):  # Its arguments are checked with it.
            with within("problem"):
                known = (
                    find_problem(spec["problem"]).scenario.model_fields if "problem" in spec else {}
                )
            if head not in known:
                raise InputError(unknown_key(head, value, [*Spec.model_fields, *known]))
        return _with_parameter(spec, key, value)
    if rest:
        raise InputError(f"only keys under scenario and sweep can be set, so set {head} whole")

    changed = {**spec, key: value}
    entries = _as_list(spec.get("solvers", ["exact"]))
    if key in _PER_SOLVER_KEYS:
        changed["solvers"] = [
            {k: v for k, v in entry.items() if k != key} if isinstance(entry, Mapping) else entry
            for entry in entries
        ]
    elif key == "solvers":  # A solver that the spec has keeps its settings.
        known = {str(e.get("label") or e.get("name")): e for e in entries if isinstance(e, Mapping)}
        changed[key] = [known.get(str(entry), entry) for entry in _as_list(value)]
    elif key == "cases" and not isinstance(value, Mapping):
        cases = spec.get("cases") or {}
        names = [_case_name(name, cases) for name in _as_list(value)]
        changed[key] = {name: cases[name] for name in names}
    return changed


def _has_own_draw(spec: Mapping[str, Any]) -> bool:
    sections = [spec.get("scenario"), spec.get("sweep"), *(spec.get("cases") or {}).values()]
    names_one = any(isinstance(each, Mapping) and "draw" in each for each in sections)
    return names_one or is_own_problem(spec.get("problem"))


def _case_name(name: Any, cases: Mapping[str, Any]) -> str:
    if isinstance(name, float) and any(re.fullmatch(f"{re.escape(str(name))}0+", c) for c in cases):
        raise InputError(f"{name} reads as a number, in which 1.10 is 1.1; put it in quotes")
    return str(name) if str(name) in cases else match_name("case", name, cases)


def _with_parameter(spec: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    sweep = spec.get("sweep") or {}
    if key in sweep:
        return {**spec, "sweep": {**sweep, key: _as_axis(value)}}
    for axis in sweep:
        if key in swept_keys(axis):
            raise InputError(f"{key} is swept in pairs, so set 'sweep.{axis}' instead")
    cases = {
        name: {k: v for k, v in case.items() if k != key} if isinstance(case, Mapping) else case
        for name, case in (spec.get("cases") or {}).items()
    }
    return {**spec, "cases": cases, "scenario": assigned(spec.get("scenario") or {}, key, value)}


def _as_axis(value: Any) -> Any:
    is_range = isinstance(value, Mapping) and "from" in value
    return value if is_range else _as_list(value)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]
