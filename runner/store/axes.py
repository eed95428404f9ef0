"""The keys that tell sweep points apart, and their values as columns."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from .schema import SCHEMA


def axes_of(points: Iterable[tuple[str, str | None, str | None]]) -> list[str]:
    """The swept keys, and those that were edited between runs: no mean may mix their values."""
    axes: dict[str, None] = {}
    scenarios: dict[tuple[str, str | None], list[dict[str, Any]]] = defaultdict(list)
    for job, params, scenario in points:
        axes |= dict.fromkeys(parsed(params))
        if scenario:
            scenarios[job, params].append(parsed(scenario))
    for first, *others in scenarios.values():
        axes |= {
            key: None
            for other in others
            for key in first | other
            if other.get(key) != first.get(key)
        }
    return list(axes)


def parsed(text: str | None) -> dict[str, Any]:
    return json.loads(text) if text else {}


def column_name(axis: str) -> str:
    return f"param_{axis}" if axis in SCHEMA.names else axis


def shared_column(values: list[Any], is_swept: list[bool]) -> pa.Array:
    """A key that jobs sweep over numbers stays numeric, whatever another job has in its place."""
    swept = [value for value, own in zip(values, is_swept, strict=True) if own]
    if all(type(value) in (int, float) for value in swept):
        values = [value if type(value) in (int, float) else None for value in values]
    return axis_column(values)


def axis_column(values: list[Any]) -> pa.Array:
    """Numbers and truth values as they are; anything else, and any mixture, as text."""
    kinds = {type(value) for value in values if value is not None}
    if kinds <= {int, float} or kinds == {bool}:
        whole = kinds == {int} and all(abs(value or 0) < 2**63 for value in values)
        return (
            pa.array(values)
            if whole or kinds == {bool}
            else pa.array([None if v is None else float(v) for v in values], pa.float64())
        )
    texts = [v if v is None or isinstance(v, str) else json.dumps(v) for v in values]
    return pa.array(texts, pa.string())
