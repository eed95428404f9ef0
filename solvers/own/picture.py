"""The picture of a solution whose problem has none of its own: each array as it is."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

_MOST_PANELS = 4


def draw(figure: Figure, solution: Mapping[str, Any]) -> None:
    """Bars for a number or a vector, and a map for a matrix. Complex numbers show their size."""
    numeric = np.ndarray | int | float | complex
    arrays = {name: np.atleast_1d(v) for name, v in solution.items() if isinstance(v, numeric)}
    shown = [(name, values) for name, values in arrays.items() if values.size][:_MOST_PANELS]
    if not shown:
        figure.text(0.5, 0.5, "The solution has no array to draw.", ha="center")
    for place, (name, values) in enumerate(shown, 1):
        if np.iscomplexobj(values):
            name, values = f"|{name}|", np.abs(values)
        axes = figure.add_subplot(1, len(shown), place)
        axes.set_title(name, parse_math=False)
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        if values.ndim > 1 or values.dtype.kind != "f":
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        if values.ndim == 1:
            axes.bar(np.arange(values.size), values.astype(np.float64))
            axes.set_xlabel("Index")
        else:
            table = values.reshape(len(values), -1).astype(np.float64)
            figure.colorbar(axes.imshow(table, aspect="auto", interpolation="nearest"), ax=axes)
            axes.set(xlabel="Column", ylabel="Row")
