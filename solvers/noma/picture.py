"""The power on each subcarrier, and who cancels whom."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...channel.units import w_to_dbm
from .checker import decoding_orders
from .instance import Instance
from .solution import Solution

_BAR_WIDTH = 0.4
_MOST_LABELLED = 16
"""Subcarriers. With more, the users' numbers would run into each other."""
_ROLES = {
    "cancels the other": (-_BAR_WIDTH / 2, "#1f4e79"),
    "is cancelled": (_BAR_WIDTH / 2, "#f6c177"),
    "alone": (0.0, "#9a9a9a"),
}
"""The offset and colour of each role's bars."""


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    """Two bars to a subcarrier, in dBm, since the powers of a pair lie decades apart."""
    axes = figure.subplots()
    power_w = np.array(solution.power_w)
    orders = [
        [user for user in order if power_w[user, subcarrier] > 0]
        for subcarrier, order in enumerate(decoding_orders(instance, solution))
    ]
    levels_dbm = w_to_dbm(power_w[power_w > 0])
    floor_dbm = 10 * np.floor(levels_dbm.min() / 10 - 0.3) if levels_dbm.size else 0.0
    labelled = instance.subcarriers <= _MOST_LABELLED

    for (role, (offset, colour)), size, place in zip(
        _ROLES.items(), (2, 2, 1), (0, 1, 0), strict=True
    ):
        subcarriers = [index for index, order in enumerate(orders) if len(order) == size]
        users = [orders[subcarrier][place] for subcarrier in subcarriers]
        if not users:
            continue
        heights = w_to_dbm(power_w[users, subcarriers]) - floor_dbm
        bars = axes.bar(
            np.add(subcarriers, offset), heights, _BAR_WIDTH, floor_dbm, color=colour, label=role
        )
        if labelled:
            axes.bar_label(bars, [str(user) for user in users], fontsize="small", padding=1)

    _label_subcarriers(axes, orders, labelled)
    axes.set_ylabel("Power (dBm)")
    axes.margins(y=0.1)
    if levels_dbm.size:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=3, frameon=False)


def _label_subcarriers(axes: Axes, orders: list[list[int]], labelled: bool) -> None:
    axes.set_xlim(-0.6, len(orders) - 0.4)
    if labelled:
        axes.set_xticks(range(len(orders)))
        axes.set_xlabel("Subcarrier (users' numbers above the bars)")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Subcarrier")
