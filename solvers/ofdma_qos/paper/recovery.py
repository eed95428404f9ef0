"""The paper's heuristic that recovers an allocation from a fractional solution."""

import itertools

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.tolerances import INTEGRALITY
from ..exact.choices import IDLE
from ..exact.model import Model
from ..exact.rounding import load_subchannels
from .compact_relaxation import Relaxation

_FEW_FRACTIONAL = 6


def recover(
    model: Model,
    relaxation: Relaxation,
    x: Floats,
    lower: Floats,
    upper: Floats,
    progress: Progress,
) -> None:
    """Enumerate few fractional variables. Else give away shared subchannels, one LP after each."""
    fractional = np.flatnonzero((x > INTEGRALITY) & (x < 1 - INTEGRALITY))
    if fractional.size <= _FEW_FRACTIONAL and _enumerate(model, x, fractional, progress):
        return

    menu, upper, shares = model.menu, upper.copy(), _shares(model, x)
    while (shared := np.flatnonzero(np.count_nonzero(shares, axis=0) > 1)).size:
        user, subchannel = _next_owner(shares, shared)
        upper[(menu.subchannel == subchannel) & (menu.user != user)] = 0.0
        if (reduced := relaxation.point(lower, upper)) is None:
            return
        shares = _shares(model, reduced)
    # Modes may still be mixed, on which the paper is silent: each user takes its best ones.
    owner = np.where(shares.any(axis=0), shares.argmax(axis=0), IDLE)
    allocation, _ = load_subchannels(menu, model.whole, 0.0, model.turns, owner)
    model.offer(allocation, progress)


def _enumerate(model: Model, x: Floats, fractional: Ints, progress: Progress) -> bool:
    """Offer every rounding of the fractional variables. Returns whether any is feasible."""
    whole = np.flatnonzero(x >= 1 - INTEGRALITY)
    costs = [
        model.offer(model.allocation(np.append(whole, fractional[np.flatnonzero(made)])), progress)
        for made in itertools.product((0, 1), repeat=fractional.size)
    ]
    return min(costs) < np.inf


def _shares(model: Model, x: Floats) -> Floats:
    """user × subchannel."""
    shares = np.zeros(model.instance.gain_to_noise.shape)
    np.add.at(shares, (model.menu.user, model.menu.subchannel), np.where(x > INTEGRALITY, x, 0.0))
    return shares


def _next_owner(shares: Floats, shared: Ints) -> tuple[int, int]:
    """A user who holds nothing but a part of one subchannel, or else the largest share."""
    claim = shares[:, shared]
    claim += (claim > 0) & (np.count_nonzero(shares, axis=1) == 1)[:, None]
    user, position = np.unravel_index(np.argmax(claim), claim.shape)
    return int(user), int(shared[position])
