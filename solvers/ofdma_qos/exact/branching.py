"""Splits a scope on the original variables, which leaves pricing the knapsack that it was."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.progress import Progress
from ...core.proof import UNRECORDED, Step
from ...engines.tolerances import INTEGRALITY
from .choices import IDLE, Scope
from .model import Model


class Node(NamedTuple):
    """An open part of the search space, without the index that would fill the memory."""

    packed_choices: np.ndarray
    forced: Bools
    prices: Floats
    """Those of its parent's bound."""
    step: Step = UNRECORDED

    @classmethod
    def of(cls, model: Model, choices: Ints, forced: Bools, prices: Floats) -> "Node":
        allowed = np.zeros(model.menu.cost.size, np.bool_)
        allowed[choices] = True
        return cls(np.packbits(allowed), forced, prices)

    def scope(self, model: Model) -> Scope:
        return model.scope(
            np.flatnonzero(np.unpackbits(self.packed_choices).view(bool)), self.forced
        )


def flows(loadings: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """The original variables of a mixture of loadings: the choices in use, and their values."""
    column, subchannel = np.nonzero(loadings != IDLE)
    choices, position = np.unique(loadings[column, subchannel], return_inverse=True)
    return choices, np.bincount(position, weights[column], choices.size).astype(np.float64)


def weightiest_set(model: Model, choices: Ints, flow: Floats, power_price: float) -> range | None:
    """The fractional set with most at stake: a user's choices on a subchannel from some power up.

    From the least power up, that is the question of who owns the subchannel. The stake leaves out
    the subchannel's price, which a user whose costs are negligible pays alike on many of them.
    """
    menu = model.menu
    pair = menu.user[choices] * model.instance.subchannels + menu.subchannel[choices]
    lowest = np.diff(pair, prepend=-1) > 0
    below = np.concatenate([[0.0], np.cumsum(flow)])
    upwards = below[np.searchsorted(pair, pair, side="right")] - below[:-1]
    fraction = np.minimum(upwards, 1 - upwards)
    costs = np.stack([menu.cost[choices], power_price * menu.power_w[choices] / menu.total_power_w])
    stake = np.where(lowest, costs, np.abs(np.diff(costs, prepend=0.0))).sum(axis=0)
    score = np.where(fraction > INTEGRALITY, fraction * stake, 0.0)
    if not score.any():
        return None
    best = np.argmax(score)
    first, end = model.whole.start[pair[best] : pair[best] + 2]
    return range(first if lowest[best] else choices[best], end)


def split(model: Model, scope: Scope, among: range, prices: Floats) -> list[Node]:
    """The part in which one of these choices, all on one subchannel, is made, and the rest."""
    choices, subchannel = scope.choices, model.menu.subchannel[among.start]
    inside = (among.start <= choices) & (choices < among.stop)
    forced = scope.forced.copy()
    forced[subchannel] = True
    made = choices[inside | (model.menu.subchannel[choices] != subchannel)]
    return [
        Node.of(model, made, forced, prices),
        Node.of(model, choices[~inside], scope.forced, prices),
    ]


def undecided_choice(
    model: Model, scope: Scope, preferred: Ints, progress: Progress
) -> range | None:
    """A choice to split on where no variable is fractional, the dearest `preferred` one if any.

    Rounding in the master can bring that about. If nothing is left to decide, the scope is one
    allocation, which is offered: so the search is complete whatever the master does.
    """
    subchannel = model.menu.subchannel[scope.choices]
    decided = scope.forced & (np.bincount(subchannel, minlength=scope.forced.size) == 1)
    undecided = scope.choices[~decided[subchannel]]
    for candidates in (np.intersect1d(undecided, preferred), undecided):
        if candidates.size:
            dearest = candidates[np.argmax(model.menu.cost[candidates])]
            return range(dearest, dearest + 1)
    model.offer(model.allocation(scope.choices), progress)
    return None
