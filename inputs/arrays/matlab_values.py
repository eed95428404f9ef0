"""MATLAB's containers as Python values, alike for both of its file formats."""

import math
from typing import Any

import numpy as np


class CellMatrix(list[Any]):
    """The rows of a cell or struct array that is longer than 1 along several axes."""


def arrange(items: list[Any], shape: tuple[int, ...], kind: str) -> Any:
    """The items of a cell or struct array, given in MATLAB's order, as nested lists.

    Axes of length 1 are dropped, so a row and a column both become a flat list, and a lone struct
    becomes its dictionary.
    """
    if kind == "struct" and len(items) == 1:
        return items[0]
    long_axes = [size for size in shape if size != 1]
    if len(long_axes) <= 1 or not items:
        return items
    rows, *rest = long_axes
    return CellMatrix(arrange(items[row::rows], tuple(rest), kind) for row in range(rows))


def densify(
    values: np.ndarray, rows: np.ndarray, column_starts: np.ndarray, shape: tuple[int, ...]
) -> np.ndarray:
    """The full matrix of one that is stored by compressed columns."""
    counts = np.diff(column_starts.astype(np.int64))
    if counts.min(initial=0) < 0 or counts.sum() > min(values.size, math.prod(shape)):
        raise ValueError("a sparse matrix does not have the size that it declares")
    columns = np.repeat(np.arange(shape[1]), counts)
    dense = np.zeros(shape, values.dtype)
    dense[rows[: columns.size].astype(np.int64), columns] = values[: columns.size]
    return dense
