"""MATLAB's files of version 7.3, which are HDF5 with the axes of each array in reverse order."""

import io
import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import h5py
import numpy as np

from ..errors import InputError
from ..limits import check_nesting
from .matlab_values import arrange, densify
from .variables import Allowance, Unreadable, Variable, intact

_KINDS = {"cell": "cell", "struct": "struct", "char": "text"}
_NUMERIC = ("double", "single", "logical", "int", "uint", "canonical empty")


def matlab_v73_variables(content: bytes) -> dict[str, Variable]:
    with intact("MATLAB"):
        reader = _Reader(h5py.File(io.BytesIO(content), "r"))
        return {
            name: Variable(_shape(node), _kind(node), partial(reader.load, node))
            for name, node in reader.members(reader.file).items()
        }


def _matlab_class(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode() if isinstance(name, bytes) else str(name)


def _kind(node: Any) -> str:
    name = _matlab_class(node)
    if name in _KINDS:
        return _KINDS[name]
    if name and not name.startswith(_NUMERIC):
        return "object"
    if isinstance(node, h5py.Group):
        return "real" if "MATLAB_sparse" in node.attrs else "struct"
    if node.dtype == h5py.ref_dtype:
        return "cell"
    return {"V": "complex", "c": "complex", "S": "text", "O": "text"}.get(node.dtype.kind, "real")


def _shape(node: Any) -> tuple[int, ...]:
    if node.attrs.get("MATLAB_empty"):
        return (0, 0)
    if "MATLAB_sparse" in node.attrs:
        return (int(node.attrs["MATLAB_sparse"]), _own_members(node)["jc"].size - 1)
    if isinstance(node, h5py.Dataset):
        return node.shape[::-1]
    columns = [member for member in _own_members(node).values() if _is_column(member)]
    return columns[0].shape[::-1] if columns else (1, 1)


def _is_column(node: Any) -> bool:
    """Whether this is a field of a struct array: references, but not those of a cell array."""
    return getattr(node, "dtype", None) == h5py.ref_dtype and not _matlab_class(node)


def _own_members(group: Any) -> dict[str, Any]:
    names = [name for name in group if not name.startswith("#")]
    if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in names):
        raise InputError("holds links, which are never followed; save the data itself")
    return {name: group[name] for name in names}


@dataclass
class _Reader:
    file: h5py.File
    allowance: Allowance = field(default_factory=Allowance)

    def members(self, group: Any) -> dict[str, Any]:
        self.allowance.take_objects((len(group),))
        return _own_members(group)

    def load(self, node: Any) -> Any:
        with intact("MATLAB"):
            return self._value(node, depth=0)

    def _value(self, node: Any, depth: int) -> Any:
        check_nesting(depth)
        kind, shape = _kind(node), _shape(node)
        if kind == "object":
            return Unreadable()
        if not math.prod(shape):
            return {"text": "", "cell": [], "struct": []}.get(kind, np.empty((0, 0)))
        if kind == "cell":
            return arrange(self._referred(node, depth), shape, kind)
        if kind == "struct":
            return arrange(self._records(node, depth), shape, kind)
        if kind == "text":
            return _text(self._read(node))
        values = self._sparse(node, shape) if isinstance(node, h5py.Group) else self._read(node)
        return values != 0 if _matlab_class(node) == "logical" else values

    def _referred(self, node: Any, depth: int) -> list[Any]:
        self.allowance.take_objects(node.shape)
        return [self._value(self.file[to], depth + 1) for to in self._read(node).ravel("F")]

    def _records(self, node: Any, depth: int) -> list[dict[str, Any]]:
        columns = {
            name: self._referred(member, depth)
            if _is_column(member)
            else [self._value(member, depth + 1)]
            for name, member in self.members(node).items()
        }
        rows = zip(*columns.values(), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows] or [{}]

    def _sparse(self, node: Any, shape: tuple[int, ...]) -> np.ndarray:
        self.allowance.take_array(shape, np.dtype(np.complex128).itemsize)
        parts = {name: self._read(part).ravel() for name, part in self.members(node).items()}
        if "data" not in parts:
            return np.zeros(shape)
        return densify(parts["data"], parts["ir"], parts["jc"], shape)

    def _read(self, node: Any) -> np.ndarray:
        if node.external or node.is_virtual:
            raise InputError("refers to other files, which are never read; save the data itself")
        self.allowance.take_array(node.shape[::-1], node.dtype.itemsize)
        if node.chunks:  # HDF5 unpacks a chunk whole, however little of it is in use.
            Allowance().take(math.prod(node.chunks) * node.dtype.itemsize)
        values = np.asarray(node[()]).T
        return values["real"] + 1j * values["imag"] if values.dtype.names else values


def _text(values: np.ndarray) -> str:
    if values.dtype.kind in "SO":
        return values.item().decode(errors="replace")
    return values.astype("<u2").tobytes("F").decode("utf-16-le", "replace")
