"""A network, and a schedule as a map of its links beside the frame."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...channel.arrays import Floats
from ...channel.units import w_to_dbm
from .instance import Instance
from .network import build_network
from .solution import Solution

_MOST_LABELS = 40
_CHORD_SPAN = 0.6
"""The share of its sector that a link takes on the circle, if nothing says where it lies."""


def draw(figure: Figure, instance: Instance, solution: Solution) -> None:
    map_axes, frame_axes = figure.subplots(1, 2, width_ratios=(1, 1.2))
    _draw_map(map_axes, instance, solution)
    _draw_frame(frame_axes, instance, solution)


def draw_network(figure: Figure, instance: Instance) -> None:
    axes = figure.subplots()
    ends = _place_links(axes, instance)
    axes.plot(*ends.T, color="black", linewidth=0.6)
    for end, marker, label in ((0, "^", "transmitter"), (1, "o", "receiver")):
        look: dict[str, Any] = {
            "color": "black",
            "markerfacecolor": "white",
            "markersize": 4,
            "linestyle": "none",
        }
        axes.plot(*ends[:, end].T, marker=marker, label=label, **look)
    axes.set_aspect("equal")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=2, frameon=False)


def _place_links(axes: Axes, instance: Instance) -> Floats:
    """link × end × (x, y)."""
    if instance.positions_m is not None:
        axes.set(xlabel="x (m)", ylabel="y (m)")
        return instance.positions_m.reshape(-1, 2, 2)
    ends = _on_circle(instance)
    axes.set(xticks=[], yticks=[], xlabel="schematic: no positions given")
    if instance.nodes is None and instance.links <= _MOST_LABELS:
        _draw_conflicts(axes, instance, ends.mean(axis=1))
    return ends


def _draw_map(axes: Axes, instance: Instance, solution: Solution) -> None:
    """Arrows from transmitter to receiver, bold for the group with the most links."""
    ends = _place_links(axes, instance)
    start, step = ends[:, 0], ends[:, 1] - ends[:, 0]

    active = np.zeros(instance.links, np.bool_)
    if solution.groups:
        largest = max(solution.groups, key=lambda group: (len(group.links), group.airtime))
        active[list(largest.links)] = True
    for chosen, colour, width in ((~active, "0.65", 0.004), (active, "black", 0.008)):
        if chosen.any():
            arrows = (*start[chosen].T, *step[chosen].T)
            axes.quiver(*arrows, angles="xy", scale_units="xy", scale=1, color=colour, width=width)
    if instance.links <= _MOST_LABELS:
        for link, (x, y) in enumerate(start + step / 3):
            axes.annotate(str(link), (x, y), (2, 2), textcoords="offset points", fontsize="x-small")
    axes.update_datalim(ends.reshape(-1, 2))
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title("links, largest group in black", fontsize="medium")


def _draw_conflicts(axes: Axes, instance: Instance, middles: Floats) -> None:
    links = np.flatnonzero(instance.demand_slots)
    pairs = links[np.argwhere(np.triu(build_network(instance, links).conflict, 1))]
    axes.plot(*middles[pairs].T, color="0.6", linewidth=0.5, linestyle=":", zorder=0)
    axes.set_xlabel("schematic: dotted pairs conflict")


def _on_circle(instance: Instance) -> Floats:
    """link × end × (x, y). Links that share a node meet there."""
    if instance.nodes is None:
        turns = (np.arange(instance.links)[:, None] + [0.0, _CHORD_SPAN]) / instance.links
    else:
        names, places = np.unique(instance.nodes, return_inverse=True)
        turns = places.reshape(-1, 2) / names.size
    return np.stack([np.sin(2 * np.pi * turns), np.cos(2 * np.pi * turns)], axis=-1)


def _draw_frame(axes: Axes, instance: Instance, solution: Solution) -> None:
    """A bar for each link of each group, coloured by its power."""
    bars, powers_w, start = [], [], 0.0
    for group in solution.groups:
        end = start + group.airtime
        for link in group.links:
            low, high = link - 0.4, link + 0.4
            bars.append([(start, low), (end, low), (end, high), (start, high)])
        powers_w += group.power_w
        start = end
    axes.set(xlabel="time (slots)", ylabel="link")
    axes.set(xlim=(0, start or 1), ylim=(instance.links - 0.5, -0.5))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=instance.integer))
    axes.set_title(f"frame of {start:.6g} slots", fontsize="medium")
    if bars:
        levels_dbm = w_to_dbm(powers_w)
        scale = Normalize(np.floor(levels_dbm.min()), np.floor(levels_dbm.max()) + 1)
        shading = ScalarMappable(scale, "viridis_r")
        outline = 0.3 if instance.links <= _MOST_LABELS else 0.0
        faces = shading.to_rgba(levels_dbm)
        axes.add_collection(
            PolyCollection(bars, facecolors=faces, edgecolors="black", linewidths=outline)
        )
        axes.figure.colorbar(shading, ax=axes, label="transmit power (dBm)")
