"""Optima of tiny instances by enumeration, and the instances to try them on."""

import itertools

import numpy as np
from hypothesis import strategies as st

from wavebound.channel.streams import Streams
from wavebound.solvers.noma import Instance, Scenario


def drawn(drop=0, **parameters):
    return Scenario.parse(parameters).draw(Streams(seed=1, drop=drop))


@st.composite
def tiny_instances(draw):
    """With zeros, ties, and scales that are far from 1 and from each other."""
    users, subcarriers = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    gains = st.sampled_from([1.0, 0.0, 0.3, 2.0, 7.0, 50.0, 1e4])
    row = st.lists(gains, min_size=subcarriers, max_size=subcarriers)
    demands = st.sampled_from([1.0, 0.0, 1e-7, 0.2, 3.0, 8.0])
    threshold = np.array(draw(st.lists(row, min_size=users, max_size=users)))
    return Instance(
        threshold=threshold * draw(st.sampled_from([1.0, 1e-12, 1e15])),
        demand_bps_hz=draw(st.lists(demands, min_size=users, max_size=users)),
        users_per_subcarrier=draw(st.sampled_from([2, 2, 1])),
    )


def optimum_w(instance, sweeps=200):
    """The least power over all full seatings, each water-filled user by user. None if none.

    That converges slowly at rates much above those of `tiny_instances`.
    """
    seated = _seatings(instance, full=True)
    if not len(seated):
        return None
    own, shared = _noises(instance)
    snr = np.zeros(seated.shape)
    count = np.arange(1, instance.subcarriers + 1)
    for _, user in itertools.product(range(sweeps), np.flatnonzero(instance.demand_bps_hz)):
        price = own[user] + (shared[user] * snr).sum(axis=1)
        floor = np.log2(price, where=seated[:, user], out=np.full(price.shape, np.inf))
        floor -= floor.min(axis=1, keepdims=True)
        levels = (instance.demand_bps_hz[user] + np.sort(floor).cumsum(axis=1)) / count
        rate = np.maximum(levels.min(axis=1, keepdims=True) - floor, 0)
        snr[:, user] = np.expm1(rate * np.log(2))
    return _least_power_w(instance, snr)


def equal_rate_optimum_w(instance):
    seated = _seatings(instance, full=False)
    if not len(seated):
        return None
    rate = seated * instance.demand_bps_hz[:, None] / seated.sum(axis=2, keepdims=True).clip(1)
    return _least_power_w(instance, np.expm1(rate * np.log(2)))


def _seatings(instance, full):
    """Seating × user × subcarrier, for those that serve every user with a demand."""
    served = instance.demand_bps_hz > 0
    choices = []
    for threshold in instance.threshold.T:
        users = np.flatnonzero(served & (threshold > 0))
        most = min(len(users), instance.users_per_subcarrier)
        sizes = range(most if full else 0, most + 1)
        groups = [group for size in sizes for group in itertools.combinations(users, size)]
        choices.append([np.isin(range(instance.users), group) for group in groups])
    seated = np.array(list(itertools.product(*choices))).transpose(0, 2, 1)
    return seated[seated.any(axis=2)[:, served].all(axis=1)]


def _noises(instance):
    """1/β, and 1/max(β, β') between different users: the terms of the paper's equation 21."""
    own = 1 / np.where(instance.threshold > 0, instance.threshold, 1.0)
    return own, np.minimum(own[:, None], own) * (1 - np.eye(instance.users))[:, :, None]


def _least_power_w(instance, snr):
    own, shared = _noises(instance)
    products = np.einsum("smi,mni,sni->s", snr, shared, snr) / 2
    return float(((own * snr).sum(axis=(1, 2)) + products).min())
