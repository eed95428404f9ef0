"""Each link's power and rate, beside a map of the links or of their gains."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...channel.arrays import Floats
from ...channel.units import to_db
from .checker import powers_w, rates_bps_hz
from .instance import Instance
from .solution import Solution


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    axes = figure.subplot_mosaic([["map", "power"], ["map", "rate"]])
    power_w, rate = powers_w(instance, solution), rates_bps_hz(instance, solution)
    _draw_network(axes["map"], instance, power_w)
    links = np.arange(instance.links)
    axes["power"].bar(links, instance.max_power_w, color="0.88")
    axes["power"].bar(links, power_w)
    axes["power"].set(ylabel="power (W)")
    axes["power"].tick_params(labelbottom=False)
    axes["rate"].bar(links, rate)
    axes["rate"].set(xlabel="link", ylabel="rate (bit/s/Hz)", ylim=(0, None))
    axes["rate"].sharex(axes["power"])
    axes["rate"].xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))


def draw_network(figure: Figure, instance: Instance) -> None:
    _draw_network(figure.subplots(), instance, None)


def _draw_network(axes: Axes, instance: Instance, power_w: Floats | None) -> None:
    if instance.positions_m is None:
        _draw_gains(axes, instance)
        return
    ends = instance.positions_m.reshape(-1, 2, 2)
    is_on = np.ones(instance.links, np.bool_) if power_w is None else power_w > 0
    for chosen, colour, label in ((is_on, "C0", "on"), (~is_on, "0.7", "off")):
        axes.plot(*ends[chosen].T, color=colour, linewidth=1)
        axes.plot(*ends[chosen, 0].T, "^", color=colour, markersize=3, label=label)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    if power_w is not None:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=2, frameon=False)


def _draw_gains(axes: Axes, instance: Instance) -> None:
    ratio = instance.gain * instance.max_power_w / instance.noise_w[:, None]
    image = axes.imshow(to_db(np.where(ratio > 0, ratio, np.nan)), interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label="full power over noise (dB)", shrink=0.8)
    axes.set(xlabel="transmitter", ylabel="receiver")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
