"""Small nasty instances, and their optimum from every loading of every user."""

import dataclasses

import numpy as np

from wavebound.channel.modulation import SCHEMES
from wavebound.solvers.ofdma_qos import Instance
from wavebound.solvers.ofdma_qos.link import link_of

SLACK = 1 + 1e-12


def optimum(instance):
    """None if the instance is infeasible."""
    total_w = np.inf if instance.total_power_w is None else instance.total_power_w
    partial = [(0, 0.0, 0.0)]
    for user in range(instance.users):
        own = loadings(instance, user)
        partial = [
            (taken | mask, cost + more, power + more_w)
            for taken, cost, power in partial
            for mask, more, more_w in own
            if not taken & mask and power + more_w <= total_w * SLACK
        ]
    return min((cost for _, cost, _ in partial), default=None)


def loadings(instance, user):
    """(subchannel mask, cost, power) of the feasible loadings, Pareto optimal for each mask."""
    table = np.zeros((1, 4))
    for subchannel in range(instance.subchannels):
        rows = np.array([(0, 0, 0, 0), *modes(instance, user, subchannel)])
        table = (table[:, None] + rows).reshape(-1, 4)
    limit_w = np.inf if instance.user_power_w is None else instance.user_power_w[user]
    table = table[(table[:, 3] >= instance.demand_bits[user]) & (table[:, 2] <= limit_w * SLACK)]
    fronts = []
    for mask in np.unique(table[:, 0]):
        rows = table[table[:, 0] == mask]
        rows = rows[np.lexsort((rows[:, 2], rows[:, 1]))]
        lower_power = np.diff(np.minimum.accumulate(rows[:, 2]), prepend=np.inf) < 0
        fronts += [(int(mask), cost, power) for _, cost, power, _ in rows[lower_power].tolist()]
    return fronts


def modes(instance, user, subchannel):
    link, gain = link_of(instance), instance.gain_to_noise[user, subchannel]
    for count in range(1, instance.max_transmissions + 1):
        if gain == 0 or link.latency_s(count) > instance.latency_s[user] * SLACK:
            return
        chance = link.success_probabilities(count)
        inverse_gain = chance.sum() / gain
        if instance.objective == "energy" and count > 1:
            if instance.mean_gain_to_noise[user] == 0:
                return
            inverse_gain += chance @ np.arange(count) / instance.mean_gain_to_noise[user]
        for scheme in SCHEMES:
            if (snr := link.required_snr(scheme, count)) < np.inf:
                power = instance.subcarriers_per_subchannel * snr / gain
                energy = instance.symbol_s * link.packet_symbols * snr * inverse_gain
                cost = power if instance.objective == "power" else energy
                yield 1 << subchannel, cost, power, link.packet_symbols * scheme.bits_per_symbol


def nasty_instance(seed):
    """Ties, zeros, wide scales, short codes, and limits at or near what some optimum needs."""
    rng = np.random.default_rng(seed)
    subchannels = rng.choice([1, 2, 3, 4], p=[0.05, 0.1, 0.45, 0.4])
    users = rng.integers(1, min(subchannels + 1, 3) + 1)
    shape = (users, subchannels)
    gains = [
        rng.exponential(size=shape),
        rng.exponential(size=shape) * 10 ** rng.uniform(-6, 6, (users, 1)),
        rng.exponential(size=shape) * 10 ** rng.uniform(-6, 6, subchannels),
        10 ** rng.uniform(-6, 6, shape),
        rng.integers(0, 3, shape).astype(float),
        np.ones(shape),
    ][rng.integers(6)] * 10.0 ** rng.choice([-9, 0, 2, 9])
    demands = rng.uniform(0, 1920 * subchannels / users, users)
    free = Instance(
        gain_to_noise=gains,
        mean_gain_to_noise=gains.mean(axis=1) * rng.choice([0, 0.1, 1, 1, 1, 30], users),
        demand_bits=rng.choice([0, 1, 1, 1, 1, 1], users)
        * rng.choice([demands, demands // 192 * 192]),
        latency_s=rng.choice([0.001, 0.002, 0.014, 0.1], users, p=[0.02, 0.1, 0.3, 0.58]),
        protocol=rng.choice(["arq", "harq"]).item(),
        objective=rng.choice(["power", "energy", "energy"]).item(),
        max_transmissions=2 if subchannels == 4 else 3,
        beta=rng.choice([32, 32, 32, 1.5]),
    )
    return _limited(free, rng)


def _limited(free, rng):
    least_w = optimum(dataclasses.replace(free, objective="power"))
    if least_w is None:
        return free
    factors = [0.999, 1.0, 1.005, 1.02, 1.2, 2.0, 5.0]
    limits = {}
    if rng.random() < 0.6:
        limits["total_power_w"] = least_w * rng.choice(factors)
    if rng.random() < 0.4:
        alone = (loadings(free, user) for user in range(free.users))
        alone_w = [min((power for *_, power in own), default=0.0) for own in alone]
        limits["user_power_w"] = alone_w * rng.choice([*factors[1:], 1e3, 1e15], free.users)
    return dataclasses.replace(free, **limits)
