"""Writes many instances, with their solutions and bounds, as arrays with a leading sample axis."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.arrays.variables import shape_text
from ...inputs.errors import InputError
from ...solvers.own.instance import is_own
from ...solvers.own.values import from_json
from .arrays import write_mat, write_npz
from .solution_arrays import PADDING
from .stacks import SHAPE_OF, SOLUTION, STACK_KINDS, is_field
from .writing import blamed_on, kinds_of, make_folder, whole_file

_SAMPLES_PER_BLOCK = 1000
_LARGEST_MATLAB_VARIABLE_BYTES = 1 << 31


class Dataset:
    """Collects samples, and writes them at the end."""

    def __init__(self, path: Path) -> None:
        self.path, self._kind = path, kinds_of(path, STACK_KINDS, "data set")[path]
        self._ids: list[str] = []
        self._shapes: dict[str, tuple[int, ...]] = {}
        self._fields: dict[str, list[Any]] = defaultdict(list)
        self._blocks: dict[str, list[np.ndarray]] = defaultdict(list)
        self._solutions: dict[str, dict[int, np.ndarray]] = defaultdict(dict)
        self._shaped_freely: set[str] = set()

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, instance_id: str, instance: Mapping[str, Any]) -> None:
        """The instance is in the exchange format."""
        fields = {name: value for name, value in instance.items() if name != "problem"}
        shapes = {name: getattr(value, "shape", ()) for name, value in fields.items()}
        if not self._ids:
            self._shapes = shapes
            for name in (name for name in fields if not is_field(name)):
                raise InputError(
                    f"a data set has another use for the name {name}; rename the field"
                )
        elif shapes != self._shapes:
            raise InputError(self._mismatch(instance_id, shapes))
        self._ids.append(instance_id)
        for name, value in fields.items():
            self._fields[name].append(value)
        if len(self) % _SAMPLES_PER_BLOCK == 0:
            self._close_block()

    def add_solution(self, solution: Mapping[str, Any], *, typed: bool) -> None:
        """Of the last instance, as JSON holds it. The records of a `typed` one may make a table."""
        for key, value in solution.items():
            for name, values in _arrays(SOLUTION + key, value, typed):
                self._solutions[name][len(self) - 1] = values
                if not typed:
                    self._shaped_freely.add(name)

    def write(self, problem: str, further: Mapping[str, np.ndarray]) -> None:
        arrays: dict[str, Any] = {"problem": problem, "instance_id": np.array(self._ids)}
        self._close_block()
        arrays |= {name: np.concatenate(self._blocks.pop(name)) for name in self._shapes}
        for name, samples in self._solutions.items():
            arrays[name] = _padded(name, samples, len(self))
            if name in self._shaped_freely and len({each.shape for each in samples.values()}) > 1:
                shapes = {index: np.array(each.shape) for index, each in samples.items()}
                arrays[SHAPE_OF + name] = np.maximum(_padded(name, shapes, len(self)), 0)
        arrays |= further
        make_folder(self.path.parent)
        with (
            blamed_on(self.path),
            whole_file(self.path.resolve()) as unfinished,
            unfinished.open("wb") as stream,
        ):
            if self._kind == "npz":
                write_npz(stream, arrays)
            else:
                _require_fit_for_matlab(arrays)
                write_mat(stream, arrays, vectors="column", with_types=is_own(problem))

    def _close_block(self) -> None:
        """Many small arrays would take several times the memory."""
        while self._fields:
            name, values = self._fields.popitem()
            self._blocks[name].append(np.array(values))

    def _mismatch(self, instance_id: str, shapes: Mapping[str, tuple[int, ...]]) -> str:
        name = next(n for n in {**shapes, **self._shapes} if shapes.get(n) != self._shapes.get(n))
        first, this = (
            shape_text(s[name]) if name in s else "missing" for s in (self._shapes, shapes)
        )
        return (
            f"stacked instances need one size, but {name} is {first} in {self._ids[0]} and {this} "
            f"in {instance_id}; choose one size, with --where or --set"
        )


def _arrays(name: str, plain: Any, typed: bool) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(plain, list) and plain and all(isinstance(item, dict) for item in plain):
        if typed and not any(isinstance(value, list) for value in plain[0].values()):
            yield name, np.array([[*record.values()] for record in plain])
            return
        plain = {key: [record.get(key, PADDING) for record in plain] for key in plain[0]}
    value = from_json(plain, dict)
    if isinstance(value, dict):
        for key in value:
            yield from _arrays(f"{name}_{key}", plain[key], typed)
    elif isinstance(value, list):
        yield name, _padded(name, dict(enumerate(map(np.asarray, value))), len(value))
    elif not typed or np.size(value):  # The columns of an empty list are not known.
        yield name, np.asarray(value)


def _padded(name: str, samples: Mapping[int, np.ndarray], count: int) -> np.ndarray:
    """With −1 where a sample is smaller than the largest, or missing."""
    filled = {index: values for index, values in samples.items() if values.size}
    shapes: Sequence[tuple[int, ...]] = [*{values.shape for values in filled.values()}] or [(0,)]
    types = {values.dtype for values in filled.values()}
    if len({len(shape) for shape in shapes}) > 1 or any(t.kind not in "biufc" for t in types):
        raise InputError(
            f"{name} cannot be stacked, since it is no array of numbers with fixed axes"
        )
    if len(filled) == count and len(shapes) == 1:
        return np.array(list(filled.values()))
    largest = [max(lengths) for lengths in zip(*shapes, strict=True)]
    stack = np.full((count, *largest), PADDING, np.result_type(np.int64, *types))
    for index, values in filled.items():
        stack[index, *map(slice, values.shape)] = values
    return stack


def _require_fit_for_matlab(arrays: Mapping[str, Any]) -> None:
    for name, value in arrays.items():
        if np.size(value) * np.dtype(np.float64).itemsize >= _LARGEST_MATLAB_VARIABLE_BYTES:
            raise InputError(
                f"{name} is too large for a .mat file; write .npz, or choose fewer rows"
            )
