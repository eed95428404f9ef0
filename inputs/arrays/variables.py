"""What the readers of NumPy and MATLAB files share.

A value is a NumPy array, text, a dictionary (a struct), a list (a cell array or a struct array),
or `Unreadable`.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..limits import MAX_FILE_BYTES, check_shape

_OBJECT_BYTES = 1024
"""Charged for each value, so that millions of tiny ones are refused as one huge one is."""
_MOST_VARIABLES_LISTED = 12


@dataclass(frozen=True)
class Variable:
    """A named part of a file, known by its header until it is loaded."""

    shape: tuple[int, ...]
    kind: str
    load: Callable[[], Any]


@dataclass(frozen=True)
class Unreadable:
    """Stands for a value that only MATLAB can read. It is a mistake only where it is needed."""

    def __repr__(self) -> str:
        return "a MATLAB object (write text in single quotes, and a table by table2array)"


@dataclass
class Allowance:
    """The memory that may still be unpacked from one file. Readers ask before they allocate."""

    left_bytes: int = MAX_FILE_BYTES

    def take(self, size_bytes: int) -> None:
        self.left_bytes -= size_bytes
        if self.left_bytes < 0:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes")

    def take_array(self, shape: tuple[int, ...], item_bytes: int) -> None:
        if min(shape, default=0) < 0:
            raise ValueError("a negative size")
        check_shape(shape)
        self.take(math.prod(shape) * item_bytes)

    def take_objects(self, shape: tuple[int, ...], each: int = 1) -> None:
        self.take_array(shape, max(each, 1) * _OBJECT_BYTES)


@contextmanager
def intact(format_name: str) -> Iterator[None]:
    """Report any failure inside as damage: libraries raise all kinds of errors for bad bytes."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"is damaged or not a {format_name} file ({error})") from None


def shape_text(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape)) or "one value"


def describe(variables: Mapping[str, Variable]) -> str:
    """The names, shapes and kinds, for a message."""
    listed = [
        f"{name} ({shape_text(variable.shape)}, {variable.kind})"
        for name, variable in list(variables.items())[:_MOST_VARIABLES_LISTED]
    ]
    return ", ".join(listed + ["..."] * (len(variables) > len(listed))) or "nothing"
