"""Enumeration of the allocations, subchannel by subchannel, as the paper does for its Test II.

It uses no relaxation. A partial allocation is left only if it breaks a limit, has too few
subchannels to spare, or already costs as much as the best complete one.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.problem import Declined, NoOptions
from ...core.progress import Progress
from ...engines.tree import Branch, search_tree
from ..exact.choices import IDLE, MOST_UNITS
from ..exact.model import Model, build_model
from ..instance import Instance

_MAX_SUBCHANNELS = 32
_BATCH_ENTRIES = 1 << 19


class _Batch(NamedTuple):
    """Allocations of the same first subchannels, one in each row."""

    choices: Ints
    cost: Floats
    lacking_units: Ints
    power_w: Floats

    def rows(self, rows: Ints) -> "_Batch":
        return _Batch(*(column[rows] for column in self))  # pyright: ignore[reportArgumentType]


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    if instance.subchannels > _MAX_SUBCHANNELS:
        raise Declined(f"it takes at most {_MAX_SUBCHANNELS} subchannels; use the solver 'exact'")
    model = build_model(instance)
    if model.settle_plain_cases(progress):
        return
    demands = model.menu.demand_units[model.menu.demand_units > 0][None]
    root = _Batch(np.empty((1, 0), np.int64), np.zeros(1), demands, np.zeros(demands.shape))
    search_tree(
        Branch(0.0, root), lambda batch, _: _expand(model, batch, progress), progress, order="depth"
    )


def _expand(model: Model, batch: _Batch, progress: Progress) -> list[Branch[_Batch]]:
    longer = _extend(model, batch)
    progress.count("allocations", longer.cost.size)
    left = model.instance.subchannels - longer.choices.shape[1]
    limits_w = model.menu.user_power_w[model.menu.demand_units > 0]
    alive = np.flatnonzero(
        (np.ceil(longer.lacking_units / MOST_UNITS).sum(axis=1) <= left)
        & (longer.power_w <= limits_w).all(axis=1)
        & (longer.power_w.sum(axis=1) <= model.menu.total_power_w)
        & (longer.cost < progress.value)
    )
    alive = alive[np.argsort(longer.cost[alive], kind="stable")]
    if left == 0:
        for row in alive:
            if model.offer(longer.choices[row], progress) < np.inf:
                break
        return []
    width = model.instance.subchannels + 2 * limits_w.size
    size = max(1, _BATCH_ENTRIES * model.instance.subchannels // (width * model.menu.cost.size))
    parts = (alive[first : first + size] for first in range(0, alive.size, size))
    return [Branch(float(longer.cost[part[0]]), longer.rows(part)) for part in parts]


def _extend(model: Model, batch: _Batch) -> _Batch:
    """Each allocation with the next subchannel idle, or given to a user who still lacks bits."""
    menu = model.menu
    here = np.flatnonzero(menu.subchannel == batch.choices.shape[1])
    column = (np.cumsum(menu.demand_units > 0) - 1)[menu.user[here]]
    parent, which = np.nonzero(batch.lacking_units[:, column])
    longer = batch.rows(np.concatenate([parent, np.arange(batch.cost.size)]))
    made, cells = here[which], (np.arange(parent.size), column[which])
    longer.cost[: parent.size] += menu.cost[made]
    longer.power_w[cells] += menu.power_w[made]
    longer.lacking_units[cells] = np.maximum(0, longer.lacking_units[cells] - menu.units[made])
    last = np.concatenate([made, np.full(batch.cost.size, IDLE)])
    return longer._replace(choices=np.column_stack([longer.choices, last]))
