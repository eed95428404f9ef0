import dataclasses

import numpy as np

from tests.solvers.edges import SLACKS
from tests.solvers.ofdma_qos.oracle import optimum
from wavebound.channel.modulation import SCHEMES
from wavebound.solvers.ofdma_qos import Assignment, Instance
from wavebound.solvers.ofdma_qos.checker import power_w
from wavebound.solvers.ofdma_qos.link import link_of

TOLERANCE = ORACLE_ERROR = 1e-11


def planted(dice):
    rng = dice.rng
    users, subchannels = shape = rng.integers(1, (4, 4))
    gains = dice.gains(shape)
    fields = {
        "gain_to_noise": gains,
        "mean_gain_to_noise": gains.mean(axis=1),
        "protocol": rng.choice(["arq", "harq"]).item(),
        "objective": rng.choice(["power", "energy"]).item(),
        "max_transmissions": 3,
    }
    free = Instance(demand_bits=0, latency_s=1, **fields)
    link, made = link_of(free), []
    bits, latency_s, spent_w = np.zeros((3, users))
    for subchannel in range(subchannels):
        user, mcs, count = rng.integers((0, 0, 1), (users, 8, 4)).tolist()
        made.append(Assignment(subchannel=subchannel, user=user, mcs=mcs, transmissions=count))
        bits[user] += link.packet_symbols * SCHEMES[mcs].bits_per_symbol
        latency_s[user] = max(latency_s[user], link.latency_s(count))
        spent_w[user] += power_w(free, made[-1])
    if rng.random() < 0.5:
        fields["user_power_w"] = dice.limit(spent_w)
    if rng.random() < 0.5:
        fields["total_power_w"] = dice.limit(spent_w.sum())
    fields |= {"demand_bits": dice.need(bits), "latency_s": dice.limit(latency_s)}
    return dice.saved(Instance, **fields), {"assignments": made}


def optima(instance):
    return [optimum(_eased(instance, slack)) for slack in SLACKS]


def _eased(instance, slack):
    limits = {
        name: getattr(instance, name) for name in ("latency_s", "user_power_w", "total_power_w")
    }
    limits = {name: limit * (1 + slack) for name, limit in limits.items() if limit is not None}
    return dataclasses.replace(instance, demand_bits=instance.demand_bits * (1 - slack), **limits)
