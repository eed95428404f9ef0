"""Judges a schedule from the instance alone. No solver shares this arithmetic."""

import math

import numpy as np

from ..core.violation import Violation, at_least, check_index
from .instance import Instance
from .solution import Block, Solution


def check(instance: Instance, solution: Solution) -> float:
    """The total power of a feasible schedule, in W."""
    owners: dict[tuple[int, int], int] = {}
    sending: set[tuple[int, int]] = set()
    sent_bits = [0.0] * instance.users
    costs_w = []
    for block in solution.blocks:
        _check_indices(instance, block)
        user, slot = block.user, block.slot
        if (user, slot) in sending:
            raise Violation("one block per slot", f"user {user} has two blocks in slot {slot}")
        sending.add((user, slot))
        for subcarrier in range(block.first, block.last + 1):
            if (owner := owners.setdefault((subcarrier, slot), user)) != user:
                raise Violation(
                    "overlap",
                    f"users {owner} and {user} both use subcarrier {subcarrier} in slot {slot}",
                )

        gains = instance.gain_to_noise[user, block.first : block.last + 1, slot]
        power_w = min(instance.user_power_w[user] / gains.size, instance.subcarrier_power_w)
        bits_per_hz_s = np.log1p(power_w * gains).sum() / math.log(2)
        sent_bits[user] += instance.subcarrier_bandwidth_hz * instance.slot_s * bits_per_hz_s
        costs_w.append(gains.size * power_w)

    for user, (sent, demand) in enumerate(zip(sent_bits, instance.demand_bits, strict=True)):
        if not at_least(sent, demand):
            raise Violation("demand", f"user {user} sends {sent:.7g} of {demand:.7g} bits")
    return math.fsum(costs_w)


def _check_indices(instance: Instance, block: Block) -> None:
    check_index("user", block.user, instance.users)
    check_index("slot", block.slot, instance.slots)
    check_index("subcarrier", block.first, instance.subcarriers)
    check_index("subcarrier", block.last, instance.subcarriers)
    if block.first > block.last:
        raise Violation("index", f"a block's first, {block.first}, is past its last, {block.last}")
