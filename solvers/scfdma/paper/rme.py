"""Recursive maximum expansion, the usual LTE uplink baseline, adapted to demands.

The original maximises a metric in one slot. Here the metric is the gain, the slots are filled one
after another, and a block stops growing once its user's demand is met.
"""

import math

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import NoOptions
from ...core.progress import Progress
from ..exact.blocks import ENOUGH, demand_nats
from ..instance import Instance
from ..solution import Block, Solution

_FREE = -1


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    missing = np.where(instance.demand_bits > 0, ENOUGH, 0.0)
    blocks: list[Block] = []
    for slot in range(instance.slots):
        if not missing.any() or progress.budget.expired:
            break
        blocks += _Slot(instance, slot, missing).fill()
    if not missing.any():
        costs_w = (
            min((b.last - b.first + 1) * instance.subcarrier_power_w, instance.user_power_w[b.user])
            for b in blocks
        )
        progress.offer_borderline(math.fsum(costs_w), Solution(blocks=tuple(blocks)))


class _Slot:
    """One slot's allocation. `missing` is each user's share still to be sent, and is updated."""

    def __init__(self, instance: Instance, slot: int, missing: Floats) -> None:
        self._instance = instance
        self._slot = slot
        self._missing = missing
        self._gains = instance.gain_to_noise[:, :, slot]
        self._owner = np.full(instance.subcarriers, _FREE)
        self._spans: dict[int, tuple[int, int]] = {}

    def fill(self) -> list[Block]:
        waiting = (self._missing > 0) & (self._instance.user_power_w > 0)
        metric = np.where(waiting[:, None], self._gains, 0.0)
        while metric.max() > 0:
            user, seed = divmod(int(metric.argmax()), self._instance.subcarriers)
            self._spans[user], self._owner[seed] = (seed, seed), user
            self._expand(user, rivals=metric.max(axis=0))
            metric[user] = metric[:, self._owner == user] = 0.0
        # Cells that are left over go to a neighbour who still needs them.
        for user in self._spans:
            self._expand(user, rivals=np.zeros(self._instance.subcarriers))
        for user, span in self._spans.items():
            self._missing[user] = max(self._missing[user] - self._share(user, *span), 0.0)
        return [
            Block(user=user, slot=self._slot, first=first, last=last)
            for user, (first, last) in self._spans.items()
        ]

    def _expand(self, user: int, rivals: Floats) -> None:
        """Widen the block, better side first, while the user is the best there and gains by it."""
        first, last = self._spans[user]
        share = self._share(user, first, last)
        while share < self._missing[user]:
            wider = [
                (self._share(user, min(first, cell), max(last, cell)), cell)
                for cell in (first - 1, last + 1)
                if 0 <= cell < self._owner.size
                and self._owner[cell] == _FREE
                and self._gains[user, cell] >= rivals[cell]
            ]
            if not wider or max(wider)[0] <= share:
                break
            share, cell = max(wider)
            first, last, self._owner[cell] = min(first, cell), max(last, cell), user
        self._spans[user] = first, last

    def _share(self, user: int, first: int, last: int) -> float:
        instance, gains = self._instance, self._gains[user, first : last + 1]
        power_w = min(instance.user_power_w[user] / gains.size, instance.subcarrier_power_w)
        return float(np.log1p(power_w * gains).sum()) / demand_nats(instance, user)
