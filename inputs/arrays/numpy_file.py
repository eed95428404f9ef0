"""NumPy's .npy and .npz. Each header is checked before its data is read, and none is unpickled."""

import io
import math
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..errors import InputError, within
from .variables import Allowance, Variable, intact

_HEADER_BYTES = 1 << 14
_KINDS = {"c": "complex", "U": "text", "S": "text", "V": "records", "O": "pickled"}


def npy_variable(content: bytes) -> Variable:
    with intact("NumPy"):
        return _variable(partial(io.BytesIO, content), len(content), Allowance())


def npz_variables(content: bytes) -> dict[str, Variable]:
    allowance = Allowance()
    variables: dict[str, Variable] = {}
    with intact("NumPy"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        allowance.take_objects((len(archive.infolist()),))
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            # Python unpacks the other methods of compression without a limit on memory.
            if name == member.filename or member.compress_type > zipfile.ZIP_DEFLATED:
                raise ValueError(f"numpy.savez did not write its part {member.filename}")
            if name in variables:
                raise InputError("is given twice", (name,))
            with within(name):
                open_member = partial(archive.open, member)
                variables[name] = _variable(open_member, member.file_size, allowance)
    return variables


def _variable(
    open_stream: Callable[[], IO[bytes]], size_bytes: int, allowance: Allowance
) -> Variable:
    with open_stream() as stream:
        header = io.BytesIO(stream.read(_HEADER_BYTES))
    old = npy.read_magic(header) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(header)

    def load() -> Any:
        if dtype.hasobject:
            raise InputError(
                "holds pickled Python objects, which are never loaded; save arrays of numbers"
            )
        with intact("NumPy"), open_stream() as stream:
            allowance.take_array(shape, dtype.itemsize)
            if dtype.names:
                allowance.take_objects(shape, len(dtype.names))
            if header.tell() + math.prod(shape) * dtype.itemsize > size_bytes:
                raise ValueError("it ends too early")
            return _as_value(npy.read_array(stream, allow_pickle=False))

    return Variable(shape, _KINDS.get(dtype.kind, "real"), load)


def _as_value(array: np.ndarray) -> Any:
    if names := array.dtype.names:
        return [{name: np.asarray(record[name]) for name in names} for record in array.ravel()]
    if array.dtype.kind in "US" and array.size == 1:
        return array.astype(str).item()
    return array
