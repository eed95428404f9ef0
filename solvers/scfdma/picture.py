"""The blocks of a schedule on the time-frequency grid."""

from matplotlib import colormaps
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from .instance import Instance
from .solution import Solution

_COLOURS = colormaps["Set3"]
"""Pale, so that black outlines and numbers stay legible, in grey too."""
_DIGITS_ACROSS, _LINES_UP = 100, 30
"""How much small print fits in the axes."""


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    """One rectangle for each block, with its user's number where that fits."""
    axes = figure.subplots()
    blocks = solution.blocks
    outlines = [Rectangle((b.slot - 0.5, b.first - 0.5), 1, b.last - b.first + 1) for b in blocks]
    colours = [_COLOURS(block.user % _COLOURS.N) for block in blocks]
    axes.add_collection(PatchCollection(outlines, facecolor=colours, edgecolor="k", linewidth=0.4))
    for block in blocks:
        label, size = str(block.user), block.last - block.first + 1
        if (
            len(label) * instance.slots <= _DIGITS_ACROSS
            and size * _LINES_UP >= instance.subcarriers
        ):
            middle = (block.first + block.last) / 2
            axes.text(block.slot, middle, label, ha="center", va="center_baseline", size="x-small")

    axes.set_xlim(-0.5, instance.slots - 0.5)
    axes.set_ylim(-0.5, instance.subcarriers - 0.5)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel(f"Slot ({1e3 * instance.slot_s:g} ms each); blocks are coloured by user")
    axes.set_ylabel(f"Subcarrier ({instance.subcarrier_bandwidth_hz / 1e3:g} kHz each)")
