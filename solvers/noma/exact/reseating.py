"""Better seatings in a wide band, by searching a few related subcarriers while the rest stay."""

import math
from dataclasses import replace

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.progress import Progress
from ...engines.tree import search_tree
from ..instance import Instance
from .incumbent import Incumbent
from .model import NOBODY
from .tree import Tree
from .water_filling import Seating, new_seating

_SUBCARRIERS = 20
_NODES = 12
_GAP = 1e-3
_OWN_SEAT = 2.0
"""What a seat counts in relating subcarriers, beside one that the masters lean to."""
_BLUR = 0.5
"""The spread of the log of a random factor on each subcarrier's relation."""


def reseat(incumbent: Incumbent, leaning: Floats, progress: Progress) -> None:
    """Treat a part of the band as an instance, whose demands are the rates that it now carries."""
    rate = _rates(incumbent.seating, leaning.shape[1])
    part = _related(leaning + _OWN_SEAT * (rate > 0), rate > 0, progress.budget.rng)
    users = np.flatnonzero(rate[part].any(axis=0))
    if not users.size:
        return
    cells, seats = np.ix_(part, users), (2 * part[:, None] + [0, 1]).ravel()
    instance = Instance(
        threshold=1 / incumbent.model.noise_w[cells].T,
        demand_bps_hz=rate[cells].sum(axis=0) / math.log(2),
        users_per_subcarrier=incumbent.model.width,
    )
    inner = Progress(replace(progress.budget, gap=_GAP))
    best, holder = Incumbent(instance, inner), incumbent.seating.holder.copy()
    present = np.where(incumbent.seating.snr[seats] > 0, users.searchsorted(holder[seats]), NOBODY)
    before_w = best.offer(new_seating(best.model, present, rate[cells]))
    with progress.phase("reseating"):
        tree = Tree(best, inner)
        search_tree(tree.root(), tree.expand, inner, order="dive", max_nodes=_NODES)
    if inner.value < before_w:
        holder[seats] = np.append(users, NOBODY)[best.seating.holder]
        rate[cells] = _rates(best.seating, users.size)
        incumbent.offer(new_seating(incumbent.model, holder, rate))


def _rates(seating: Seating, users: int) -> Floats:
    """Subcarrier × user."""
    rate, taken = np.zeros((seating.holder.size // 2, users)), np.flatnonzero(seating.snr)
    rate[taken >> 1, seating.holder[taken]] = np.log1p(seating.snr[taken])
    return rate


def _related(interest: Floats, seated: Bools, rng: np.random.Generator) -> Ints:
    """From one at random, again and again the subcarrier that the part's users want most."""
    subcarriers = len(interest)
    blur, inside = rng.lognormal(0.0, _BLUR, subcarriers), np.zeros(subcarriers, np.bool_)
    inside[rng.integers(subcarriers)] = True
    for _ in range(_SUBCARRIERS - 1):
        relation = 1 / subcarriers + interest @ seated[inside].any(axis=0)
        inside[np.where(inside, 0.0, blur * relation).argmax()] = True
    return np.flatnonzero(inside)
