"""MATLAB's files of versions 5 to 7, after The MathWorks, "MAT-File Format".

SciPy's reader allocates whatever a header declares, and one wrong type code crashes the whole
process. Here each size is checked first, and damage can only raise.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..limits import check_nesting, check_shape
from .matlab_values import arrange, densify
from .variables import Allowance, Unreadable, Variable, intact

_FILE_HEADER_BYTES = 128
_TAG_BYTES = 8
_ARRAY_HEADER_BYTES = 1024

# The types of elements, and the classes and flags of arrays.
_UINT8, _DOUBLE, _MATRIX, _COMPRESSED, _UTF8 = 2, 9, 14, 15, 16
_DTYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_DTYPES |= {12: "i8", 13: "u8", _UTF8: "u1", 17: "u2", 18: "u4"}
_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_NUMERIC = range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200


class _Element(NamedTuple):
    code: int
    data: memoryview


class _Header(NamedTuple):
    name: str
    shape: tuple[int, ...]
    flags: int

    @property
    def array_class(self) -> int:
        return self.flags & 0xFF

    @property
    def kind(self) -> str:
        if self.array_class in (_SPARSE, *_NUMERIC):
            return "complex" if self.flags & _COMPLEX else "real"
        return {_CELL: "cell", _STRUCT: "struct", _CHAR: "text"}.get(self.array_class, "object")


def matlab_v5_variables(content: bytes) -> dict[str, Variable]:
    little_endian = content[_FILE_HEADER_BYTES - 2 : _FILE_HEADER_BYTES] == b"IM"
    reader = _Reader("<" if little_endian else ">")
    variables: dict[str, Variable] = {}
    with intact("MATLAB"):
        for element in reader.elements(memoryview(content)[_FILE_HEADER_BYTES:]):
            reader.allowance.take_objects(())
            header = reader.peek(element)
            if header.name:  # The one without a name holds the insides of MATLAB's objects.
                load = partial(reader.load, element)
                variables[header.name] = Variable(header.shape, header.kind, load)
    return variables


@dataclass
class _Reader:
    byte_order: str
    allowance: Allowance = field(default_factory=Allowance)

    def elements(self, data: memoryview) -> Iterator[_Element]:
        position = 0
        while position < len(data):
            code, size = struct.unpack_from(f"{self.byte_order}II", data, position)
            if code >> 16:  # Up to four bytes share the tag's eight.
                code, size, start = code & 0xFFFF, code >> 16, position + 4
                position += _TAG_BYTES
            else:
                start = position + _TAG_BYTES
                position = start + size + (0 if code == _COMPRESSED else -size % 8)
            if start + size > len(data):
                raise ValueError("it ends too early")
            yield _Element(code, data[start : start + size])

    def peek(self, element: _Element) -> _Header:
        data = element.data
        if element.code == _COMPRESSED:
            data = _inflate(data, _ARRAY_HEADER_BYTES)[_TAG_BYTES:]
        return self._header(self.elements(data))

    def load(self, element: _Element) -> Any:
        with intact("MATLAB"):
            if element.code == _COMPRESSED:
                element = self._unpack(element)
            return self._value(element, depth=0)

    def _unpack(self, element: _Element) -> _Element:
        code, size = struct.unpack(f"{self.byte_order}II", _inflate(element.data, _TAG_BYTES))
        check_shape(self.peek(element).shape)
        # On a copy of the allowance, since these bytes are charged when they become arrays.
        replace(self.allowance).take(size)
        # Asking for one byte more reaches the checksum at the end of the stream.
        data = _inflate(element.data, _TAG_BYTES + size + 1)[_TAG_BYTES:]
        if len(data) != size:
            raise ValueError("a variable does not have the size that it declares")
        return _Element(code, data)

    def _header(self, parts: Iterator[_Element]) -> _Header:
        flags = int(self._numbers(next(parts))[0])
        shape = (1, 1) if flags & 0xFF == _OPAQUE else self._numbers(next(parts)).tolist()
        return _Header(bytes(next(parts).data).decode(), tuple(shape), flags)

    def _value(self, element: _Element, depth: int) -> Any:
        check_nesting(depth)
        if element.code != _MATRIX:
            raise ValueError("an array was expected")
        if not element.data:
            return np.empty((0, 0))
        parts = self.elements(element.data)
        header = self._header(parts)
        count = math.prod(header.shape)
        match header.kind:
            case "real" | "complex":
                return self._array(header, parts)
            case "text":
                self.allowance.take_array(header.shape, 4)
                return self._text(next(parts)) if count else ""
            case "cell":
                self.allowance.take_objects(header.shape)
                items = [self._value(next(parts), depth + 1) for _ in range(count)]
            case "struct":
                names = self._field_names(parts)
                self.allowance.take_objects(header.shape, len(names))
                items = [
                    {name: self._value(next(parts), depth + 1) for name in names}
                    for _ in range(count)
                ]
            case _:
                return Unreadable()
        return arrange(items, header.shape, header.kind)

    def _array(self, header: _Header, parts: Iterator[_Element]) -> np.ndarray:
        # Whole doubles are stored in the smallest type that holds them, and widened here.
        dtype = np.dtype(np.complex128 if header.flags & _COMPLEX else np.float64)
        self.allowance.take_array(header.shape, dtype.itemsize)
        sparse = header.array_class == _SPARSE
        indices = [self._numbers(next(parts)) for _ in range(2 * sparse)]
        element = next(parts)
        if (
            sparse
            and header.flags & _LOGICAL
            and element.code == _DOUBLE
            and len(element.data) < 8 * int(indices[1][-1])
        ):
            element = element._replace(code=_UINT8)  # MATLAB declares doubles, and writes bytes.
        values = self._numbers(element)
        if not sparse and values.size != math.prod(header.shape):
            raise ValueError("an array does not have the size that it declares")
        self.allowance.take(sparse * values.size * dtype.itemsize)
        values = values.astype(dtype)
        if header.flags & _COMPLEX:
            values.imag = self._numbers(next(parts))
        if sparse:
            values = densify(values, indices[0], indices[1], header.shape)
        else:
            values = values.reshape(header.shape, order="F")
        return values != 0 if header.flags & _LOGICAL else values

    def _numbers(self, element: _Element) -> np.ndarray:
        if element.code not in _DTYPES:
            raise ValueError("numbers were expected")
        return np.frombuffer(element.data, self.byte_order + _DTYPES[element.code])

    def _text(self, element: _Element) -> str:
        self.allowance.take(4 * len(element.data))
        if element.code == _UTF8:
            return bytes(element.data).decode(errors="replace")
        return self._numbers(element).astype("<u4").tobytes().decode("utf-32-le", "replace")

    def _field_names(self, parts: Iterator[_Element]) -> list[str]:
        width = int(self._numbers(next(parts))[0])
        padded = next(parts).data
        self.allowance.take_objects((len(padded) // width,))
        return [
            bytes(padded[start : start + width]).partition(b"\0")[0].decode()
            for start in range(0, len(padded), width)
        ]


def _inflate(data: memoryview, most_bytes: int) -> memoryview:
    return memoryview(zlib.decompressobj().decompress(data, most_bytes))
