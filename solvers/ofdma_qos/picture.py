"""An allocation as a bar for each subchannel: its power, its user and its mode."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...channel.modulation import SCHEMES
from ...channel.units import w_to_dbm
from .checker import power_w
from .instance import Instance
from .solution import Solution

_MOST_LABELLED_SUBCHANNELS = 32
_SHORTEST_BAR_DB = 3.0
_LABEL_POINTS = 7


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    """Above, the power in dBm, shaded by user. Below, the scheme and the transmissions."""
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=(3, 2))
    _draw_powers(figure, above, instance, solution)
    _draw_modes(below, instance, solution)
    below.set(xlabel="Subchannel", xlim=(-0.6, instance.subchannels - 0.4))
    below.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def _draw_powers(figure: Figure, axes: Axes, instance: Instance, solution: Solution) -> None:
    made = solution.assignments
    users = np.array([assignment.user for assignment in made])
    level_dbm = w_to_dbm([power_w(instance, assignment) for assignment in made])
    floor_dbm = level_dbm.min() - _SHORTEST_BAR_DB if made else 0.0
    shades = ScalarMappable(
        Normalize(-0.5, instance.users - 0.5), colormaps["viridis"].resampled(instance.users)
    )
    bars = axes.bar(
        [assignment.subchannel for assignment in made],
        level_dbm - floor_dbm,
        bottom=floor_dbm,
        color=shades.to_rgba(users) if made else None,
    )
    if instance.subchannels <= _MOST_LABELLED_SUBCHANNELS:
        axes.bar_label(bars, [str(user) for user in users], fontsize=_LABEL_POINTS)
    axes.margins(y=0.15)
    axes.set_ylabel("Power (dBm)")
    figure.colorbar(
        shades, ax=axes, label="User", ticks=MaxNLocator(5, integer=True, min_n_ticks=1)
    )


def _draw_modes(axes: Axes, instance: Instance, solution: Solution) -> None:
    """Each mark is the number of transmissions, or where that has no room, grows with it."""
    subchannel = [assignment.subchannel for assignment in solution.assignments]
    mcs = [assignment.mcs for assignment in solution.assignments]
    counts = np.array([assignment.transmissions for assignment in solution.assignments])
    if instance.subchannels <= _MOST_LABELLED_SUBCHANNELS:
        for x, y, count in zip(subchannel, mcs, counts, strict=True):
            axes.text(x, y, f"{count}×", ha="center", va="center", fontsize=_LABEL_POINTS)
        axes.set_title("Scheme, and transmissions at most", fontsize="small", loc="left")
    else:
        axes.scatter(subchannel, mcs, s=16 * counts / counts.max(initial=1), c="black", lw=0)
        axes.set_title("Scheme; the area shows the transmissions", fontsize="small", loc="left")
    axes.set_yticks(range(len(SCHEMES)), [s.name for s in SCHEMES], fontsize=_LABEL_POINTS)
    axes.set_ylim(-0.7, len(SCHEMES) - 0.3)
    axes.grid(axis="y", color="0.92")
    axes.set_axisbelow(True)
