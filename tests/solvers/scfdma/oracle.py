"""Small SC-FDMA instances, ordinary and degenerate, and their optima by exhaustive search."""

import itertools
import math

import numpy as np

from wavebound.solvers.core.budget import Budget
from wavebound.solvers.scfdma import Instance
from wavebound.solvers.scfdma.exact.planner import Planner


def random_instance(seed, users=4, subcarriers=4, slots=3):
    """An instance of at most this size, with demands that crowd it."""
    rng = np.random.default_rng(seed)
    shape = tuple(max(rng.integers(1, size + 1, 2)) for size in (users, subcarriers, slots))
    gains = [
        rng.exponential(size=shape),
        rng.exponential(size=shape) * (rng.random(shape) < 0.7),
        np.ones(shape),
        rng.choice([0.0, 1.0, 3.0], shape),
        rng.exponential(size=shape[1:]) * np.ones(shape),
        10 ** rng.uniform(-12, 12, shape),
    ][rng.integers(6)] * rng.choice([1, 1, 1e-9, 30, 1e6])
    limits = [
        np.full(shape[0], 2.0),
        np.full(shape[0], 100.0),
        np.full(shape[0], 1.5),
        rng.uniform(0.3, 4, shape[0]),
        rng.choice([0.0, 1.0, 2.0], shape[0], p=[0.05, 0.5, 0.45]),
        10 ** rng.uniform(-9, 1, shape[0]),
    ][rng.integers(6)]
    cell_bits = np.log1p(np.minimum(limits, 1)[:, None, None] * gains) / math.log(2)
    fair_bits = cell_bits.sum(axis=(1, 2)) / max(shape[0], 2)
    demands = fair_bits * rng.uniform(0.3, 1.2, shape[0]) * rng.choice([0.6, 1.0, 1.3])
    if rng.random() < 0.3 and cell_bits.max() > 0.5:
        demands = demands.round()  # With gains of 1 and 3, many plans meet these exactly.
    demands[rng.random(shape[0]) < 0.08] = 0.0
    unit_w = rng.choice([1.0, 1.0, 0.01, 1e-12, 1e9])
    return plain_instance(gains / unit_w, demands, limits * unit_w, unit_w)


def plain_instance(gains, demand_bits, user_power_w, subcarrier_power_w=1.0):
    """An instance in which a cell carries log2(1 + SNR) bits."""
    return Instance(
        gain_to_noise=gains,
        demand_bits=demand_bits,
        user_power_w=user_power_w,
        subcarrier_power_w=subcarrier_power_w,
        subcarrier_bandwidth_hz=1.0,
        slot_s=1.0,
    )


def new_planner(instance):
    return Planner.prepare(instance, Budget(math.inf, 0.0, np.random.default_rng(0)))


def all_plans(instance, user):
    """(cells as a bit mask, cost in W) for each choice of blocks that meets the user's demand."""
    width = instance.subcarriers
    by_slot = [[(0, 0.0, 0.0)] for _ in range(instance.slots)]
    for slot, options in enumerate(by_slot):
        for first, end in itertools.combinations(range(width + 1), 2):
            size = end - first
            power_w = min(instance.user_power_w[user] / size, instance.subcarrier_power_w)
            gains = instance.gain_to_noise[user, first:end, slot]
            bits = sum(math.log1p(power_w * gain) for gain in gains) / math.log(2)
            bits *= instance.subcarrier_bandwidth_hz * instance.slot_s
            options.append(((2**size - 1) << (slot * width + first), size * power_w, bits))
    sums = (map(sum, zip(*blocks, strict=True)) for blocks in itertools.product(*by_slot))
    need = instance.demand_bits[user] * (1 - 1e-12)
    return [(cells, cost_w) for cells, cost_w, bits in sums if bits >= need]


def least_power_w(instance):
    """The optimum by a dynamic program over the sets of cells in use, or None if there is none."""
    sets = np.arange(2 ** (instance.subcarriers * instance.slots))
    least = np.where(sets == 0, 0.0, np.inf)
    for user in range(instance.users):
        reached = np.flatnonzero(np.isfinite(least))
        before, least = least, np.full(sets.size, np.inf)
        for cells, cost_w in all_plans(instance, user):
            free = reached[reached & cells == 0]
            least[free | cells] = np.minimum(least[free | cells], before[free] + cost_w)
    return float(least.min()) if np.isfinite(least.min()) else None
