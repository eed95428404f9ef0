"""Sizes past which input is refused. They lie well above real use, and protect the machine."""

import math

from .errors import InputError

MAX_AXIS_LENGTH = 100_000
MAX_ARRAY_ELEMENTS = 100_000_000
MAX_FILE_BYTES = 1 << 30
"""Of any file, and of what is unpacked from it."""
MAX_JSON_BYTES = 1 << 28
MAX_TABLE_BYTES = 1 << 26
MAX_TABLE_LINES = 1_000_000
MAX_SPEC_BYTES = 1 << 20
MAX_SPEC_VALUES = 100_000
"""Counted with the aliases of YAML written out."""
MAX_ITEMS = 10_000_000
"""Of what takes a Python object each: the cells of a table, or the lists of a JSON file."""
MAX_NESTING = 32


def check_shape(shape: tuple[int, ...]) -> None:
    """Refuse an array of this shape before it is allocated, if it is past the limits."""
    if max(shape, default=0) > MAX_AXIS_LENGTH or math.prod(shape) > MAX_ARRAY_ELEMENTS:
        raise InputError(
            f"{' × '.join(map(str, shape))} is too large: the limits are {MAX_AXIS_LENGTH:,} "
            f"along one axis and {MAX_ARRAY_ELEMENTS:,} numbers in one array"
        )


def check_size(size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"{size_bytes:,} bytes is past the limit of {limit_bytes:,}")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"is nested too deeply: the limit is {MAX_NESTING} levels")
