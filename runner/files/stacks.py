"""Reads many instances or solutions from one file, whose arrays have a leading sample axis."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.arrays.array_file import is_matlab_file
from ...inputs.arrays.variables import shape_text
from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, in_file
from ...solvers.core.instance import BaseInstance
from ...solvers.core.problem import Problem
from ...solvers.core.solution import BaseSolution
from ...solvers.own.instance import is_own
from ...solvers.own.solution import OwnSolution
from .arrays import PYTHON_TYPES, from_matlab, read_variables, readable
from .solution_arrays import solution_from_padded
from .writing import kinds_of

STACK_KINDS = ("npz", "mat")
SOLUTION, SHAPE_OF = "solution_", "shape_of_"
ABOUT = ("problem", "instance_id", "lower_bound", "upper_bound", "has_solution", PYTHON_TYPES)
"""The variables that are no field."""


def is_field(name: str) -> bool:
    return name not in ABOUT and not name.startswith((SOLUTION, SHAPE_OF + SOLUTION))


class _Stack:
    def __init__(self, path: Path) -> None:
        kinds_of(path, STACK_KINDS, "stack of arrays")
        file, self._path = DataFile.read(path), path
        with in_file(path):
            data = {name: readable(name, value) for name, value in read_variables(file).items()}
            self._is_matlab, self._data = is_matlab_file(file), data
            self.problem: str | None = data.get("problem")
            if not isinstance(self.problem, str | None):
                raise InputError("needs one name for all samples", ("problem",))
            self.ids: list[str] | None = None
            if "instance_id" in data:
                self.ids = np.ravel(data["instance_id"]).astype(str).tolist()

    def _columns(self, data: Mapping[str, Any]) -> tuple[int, dict[str, Any]]:
        """The number of samples, and each variable with one entry for each, or one for all."""
        arrays = [value for value in data.values() if isinstance(value, np.ndarray) and value.ndim]
        size = len(self.ids or max(arrays, key=np.size, default=()))
        if not size:
            raise InputError(f"{self._path}: holds no array with a leading sample axis")
        columns = {}
        for name, value in data.items():
            is_array = isinstance(value, np.ndarray)
            shape = value.shape if is_array else (len(value),) if isinstance(value, list) else ()
            if shape[:1] == (size,):
                columns[name] = value
            elif self._is_matlab and shape == (1, size):
                columns[name] = value[0]
            elif all(length == 1 for length in shape):
                columns[name] = [value.item() if is_array else value] * size
            else:
                raise InputError(
                    f"{self._path}: {name}: has the shape {shape_text(shape)}, and needs {size:,} "
                    "samples along its first axis, or one value for all"
                )
        return size, columns


class InstanceStack(_Stack):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.size, self._fields = self._columns(
            {k: v for k, v in self._data.items() if is_field(k)}
        )
        self._own_fields: dict[str, Any] | None = None

    def instance(self, index: int, problem: Problem) -> BaseInstance:
        fields = self._fields
        if self._is_matlab and is_own(problem.name):
            if self._own_fields is None:
                data = from_matlab(self._data, stacked=True)
                self._own_fields = self._columns({name: data[name] for name in fields})[1]
            fields = self._own_fields
        sample = {name: column[index] for name, column in fields.items()}
        with in_file(f"{self._path}, sample {index}"):
            return problem.instance_from({"problem": self.problem or problem.name} | sample)


class SolutionStack(_Stack):
    """Its arrays are named `solution_FIELD`, or in a file of nothing else, `FIELD`."""

    def __init__(self, path: Path, form: type[BaseSolution]) -> None:
        super().__init__(path)
        data, self._form = self._data, form
        if self._is_matlab and form is OwnSolution:
            data = from_matlab(data, stacked=True)
        names = [name for name in data if name.startswith(SOLUTION)] or [*filter(is_field, data)]
        further = [name for name in data if name == "has_solution" or name.startswith(SHAPE_OF)]
        self.size, self._values = self._columns({name: data[name] for name in (*names, *further)})
        self._names = names

    def solution(self, index: int) -> Any:
        """Not yet validated. None where the file says that there is none."""
        values = {name: column[index] for name, column in self._values.items()}
        if not np.all(values.get("has_solution", True)):
            return None
        arrays = {}
        with in_file(f"{self._path}, sample {index}"):
            for name in self._names:
                value = values[name]
                if SHAPE_OF + name in values:
                    value = _cropped(value, np.ravel(values[SHAPE_OF + name]), name)
                arrays[name.removeprefix(SOLUTION)] = value
            return arrays if self._form is OwnSolution else solution_from_padded(arrays, self._form)

    def digest(self, index: int) -> str:
        """A name for the content of one solution."""
        sample = {name: np.asarray(column[index]).tolist() for name, column in self._values.items()}
        return hashlib.sha256(repr(sample).encode()).hexdigest()


def _cropped(value: Any, shape: np.ndarray, name: str) -> np.ndarray:
    try:
        return value[tuple(slice(int(length)) for length in shape)]
    except (IndexError, TypeError, ValueError):
        raise InputError(f"is no shape of a part of {name}", (SHAPE_OF + name,)) from None
