"""The power on each subcarrier by user, beside each user's rate and demand."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from ...channel.arrays import Floats
from .checker import user_rates_bps
from .instance import Instance
from .solution import UNUSED, Solution

_MOST_LABELS = 80
"""Beyond this many subcarriers, their users' numbers would not fit."""
_MOST_BARS = 200
"""Beyond this many, bars are no wider than lines, and far slower to draw."""
_HEADROOM = 1.25


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    power_axes, rate_axes = figure.subplots(1, 2, width_ratios=(3, 1))
    # The strong colours first, then their pale partners.
    palette = colormaps["tab20"](np.r_[0:20:2, 1:20:2])
    colours = palette[np.arange(instance.users) % len(palette)]
    _draw_powers(power_axes, instance, solution, colours)
    _draw_rates(rate_axes, instance, solution, colours)


def _draw_powers(axes: Axes, instance: Instance, solution: Solution, colours: Any) -> None:
    owner, power_w = np.array(solution.user), np.array(solution.power_w)
    _draw_bars(axes, power_w, np.where((owner == UNUSED)[:, None], (0, 0, 0, 1), colours[owner]))
    axes.set(xlabel="subcarrier", ylabel="power (W)")
    if instance.subcarriers <= _MOST_LABELS:
        axes.set_xlabel("subcarrier, with its user above")
        crowded = instance.subcarriers > _MOST_LABELS / 3
        for i in np.flatnonzero(owner != UNUSED):
            axes.annotate(
                str(owner[i]),
                (float(i), power_w[i]),
                xytext=(0, 2 + 7 * (i % 2) * crowded),
                textcoords="offset points",
                ha="center",
                fontsize=6 if crowded else 9,
            )
    top_w = power_w.max()
    if (limit_w := instance.subcarrier_power_w) is not None and limit_w.min() <= _HEADROOM * top_w:
        _draw_marks(axes, limit_w, "limit")
    axes.set_ylim(0, _HEADROOM * top_w or 1.0)


def _draw_rates(axes: Axes, instance: Instance, solution: Solution, colours: Any) -> None:
    rates_bps = user_rates_bps(instance, solution)
    _draw_bars(axes, rates_bps, colours)
    _draw_marks(axes, instance.demand_bps, "demand")
    axes.set(xlabel="user", ylabel="rate (bit/s)")
    axes.set_ylim(0, _HEADROOM * max(rates_bps.max(), instance.demand_bps.max()) or 1.0)
    axes.yaxis.set_major_formatter(EngFormatter())


def _draw_bars(axes: Axes, heights: Floats, colours: Any) -> None:
    places = np.arange(heights.size)
    if heights.size <= _MOST_BARS:
        axes.bar(places, heights, color=colours)
    else:
        axes.vlines(places, 0, heights, colors=colours, linewidth=0.6)
    axes.set_xlim(-0.6, heights.size - 0.4)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def _draw_marks(axes: Axes, heights: Floats, label: str) -> None:
    places = np.arange(heights.size)
    axes.hlines(heights, places - 0.5, places + 0.5, colors="black", linewidth=1, label=label)
    axes.legend(loc="upper right", frameon=False, fontsize="small")
