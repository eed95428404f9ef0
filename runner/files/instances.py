"""Instances and solutions as files: JSON, NumPy's .npz and MATLAB's .mat."""

import io
import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.arrays.array_file import is_array_file, is_matlab_file
from ...inputs.data_file import DataFile
from ...inputs.documents.json_text import parse_json
from ...inputs.errors import InputError, in_file, within
from ...inputs.limits import MAX_FILE_BYTES, MAX_JSON_BYTES
from ...inputs.paths import user_path
from ...inputs.text import decode
from ...solvers.core.fields import Numbers
from ...solvers.core.instance import BaseInstance
from ...solvers.own.instance import is_own
from ...solvers.problems import find_problem
from ...solvers.solving import as_instance
from .arrays import from_matlab, read_variables, readable, write_mat, write_npz
from .solution_arrays import solution_from_arrays
from .writing import blamed_on, write_whole

INSTANCE_SUFFIXES = (".json", ".npz", ".mat")

_MISTAKEN_SUFFIXES = (".yaml", ".yml", ".csv", ".npy", ".pkl", ".xlsx")


def read_instance(path: str | Path) -> BaseInstance:
    """The validated instance in a file. An `InputError` names the file and the field."""
    file = _read(user_path(path))
    with in_file(path):
        if not is_array_file(file):
            return as_instance(parse_json(decode(file.content)))
        data = {name: readable(name, value) for name, value in read_variables(file).items()}
        if "instance_id" in data and np.size(data["instance_id"]) > 1:
            raise InputError("holds many instances; a spec reads it as {file: NAME, stacked: true}")
        if is_own(data.get("problem")):
            return as_instance(from_matlab(data) if is_matlab_file(file) else data)
        data = {name: None if _is_empty(value) else value for name, value in data.items()}
        return _built_in_from_matlab(data) if is_matlab_file(file) else as_instance(data)


def read_solution(path: Path, *, typed: bool = True) -> Any:
    """The solution's dictionary, not yet validated, or None if the file says that there is none.

    The file holds a bare solution, or the whole object that `solve --json` prints. Unless it is
    `typed`, as those of built-in problems are, its arrays stay arrays.
    """
    file = _read(path)
    with in_file(path):
        data = read_variables(file) if is_array_file(file) else parse_json(decode(file.content))
        if isinstance(data, Mapping) and "solution" in data:
            if _is_empty(data["solution"]):  # MATLAB has no null, and writes [] for it.
                return None
            if typed or isinstance(data["solution"], Mapping):
                data = data["solution"]
        if typed:
            return solution_from_arrays(data) if is_array_file(file) else data
        return from_matlab(data) if is_matlab_file(file) else data


def read_certificate(path: Path) -> Any:
    """Its dictionary, not yet validated."""
    file = DataFile.read(path, MAX_JSON_BYTES)
    with in_file(path):
        return parse_json(decode(file.content))


def write_instance(instance: BaseInstance, path: str | Path) -> None:
    """Write the format that the suffix names. The file appears whole or not at all."""
    path = user_path(path)
    content = _ENCODERS[_suffix(path)](instance)
    if len(content) > _limit_bytes(path):
        raise InputError(f"{path}: the instance is too large to be read back; write it as .npz")
    with blamed_on(path):
        write_whole(path, content)


def _read(path: Path) -> DataFile:
    # Any other name is read as JSON, so that a pipe such as /dev/stdin can be one.
    if path.suffix.lower() in _MISTAKEN_SUFFIXES and path.exists():
        _suffix(path)
    return DataFile.read(path, _limit_bytes(path))


def _suffix(path: Path) -> str:
    if path.suffix.lower() not in INSTANCE_SUFFIXES:
        known = ", ".join(INSTANCE_SUFFIXES)
        raise InputError(f"{path}: instances and solutions are files of type {known}")
    return path.suffix.lower()


def _limit_bytes(path: Path) -> int:
    return MAX_FILE_BYTES if path.suffix.lower() in (".npz", ".mat") else MAX_JSON_BYTES


def _is_empty(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0
    return value is None or value == []


def _optional_axis_fields(kind: type[BaseInstance]) -> list[str]:
    """The fields that take a vector or a matrix, which in MATLAB look alike."""
    forms = {field.name: field.metadata["form"] for field in fields(kind)}
    return [
        name
        for name, form in forms.items()
        if isinstance(form, Numbers) and form.first_axis_optional
    ]


def _built_in_from_matlab(data: dict[str, Any]) -> BaseInstance:
    """Read a column as a vector, and refuse it if it also fits as a matrix of one column."""
    if "problem" not in data:
        return as_instance(data)
    with within("problem"):
        kind = find_problem(data["problem"]).instance
    for name in _optional_axis_fields(kind):
        column = data.get(name)
        if isinstance(column, np.ndarray) and column.shape[1:] == (1,) and len(column) > 1:
            try:
                ambiguous = getattr(kind.from_dict(data), name).ndim == 2
            except InputError:
                ambiguous = False
            if ambiguous:
                cause = "could be a vector or a matrix with one column; store a vector as a row"
                raise InputError(f"{cause}, and such a matrix as .json or .npz", (name,))
            data = data | {name: column.T}
    return kind.from_dict(data)


def _as_json(instance: BaseInstance) -> bytes:
    lines = [f"  {json.dumps(k)}: {json.dumps(value)}" for k, value in instance.to_dict().items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _as_npz(instance: BaseInstance) -> bytes:
    stream = io.BytesIO()
    write_npz(stream, instance.to_arrays())
    return stream.getvalue()


def _as_mat(instance: BaseInstance) -> bytes:
    data = instance.to_arrays()
    for name in _optional_axis_fields(type(instance)):
        if np.shape(data.get(name, ()))[1:] == (1,):  # A third axis marks it as a matrix.
            data[name] = data[name][..., None]
    stream = io.BytesIO()
    write_mat(stream, data, with_types=is_own(instance.problem))
    return stream.getvalue()


_ENCODERS = {".json": _as_json, ".npz": _as_npz, ".mat": _as_mat}
