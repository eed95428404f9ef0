"""Sizes past which input is refused. They lie well above real use, and protect the machine."""

import math

from .errors import InputError

MAX_AXIS_LENGTH = 100_000
MAX_ARRAY_ELEMENTS = 100_000_000
MAX_FILE_BYTES = 1 << 30


def check_shape(shape: tuple[int, ...]) -> None:
    """Refuse an array of this shape before it is allocated, if it is past the limits."""
    if max(shape, default=0) > MAX_AXIS_LENGTH or math.prod(shape) > MAX_ARRAY_ELEMENTS:
        raise InputError(
            f"{' × '.join(map(str, shape))} is too large: the limits are {MAX_AXIS_LENGTH:,} "
            f"along one axis and {MAX_ARRAY_ELEMENTS:,} numbers in one array"
        )
