"""Small awkward instances, and their optima by enumeration and bisection."""

import itertools

import numpy as np

from wavebound.solvers.ofdma_rate import Instance

KINDS = ("paper", "general", "weights", "caps", "users", "mixed")


def optimum(instance):
    """The best objective over all assignments, or None if none is feasible."""
    users, subcarriers = instance.users, instance.subcarriers
    owner = np.array(list(itertools.product(range(users), repeat=subcarriers)))
    owns = owner[:, None, :] == np.arange(users)[:, None]
    noise = np.broadcast_to(instance.noise_w, (users, subcarriers))[owner, np.arange(subcarriers)]
    bandwidth, budget = instance.bandwidth_hz, instance.power_w
    cap = np.inf if instance.subcarrier_power_w is None else instance.subcarrier_power_w
    cap = np.minimum(cap, budget)

    def rates(power):
        return bandwidth * np.log1p(power / noise) / np.log(2)

    def by_user(values):
        return (owns * values[:, None, :]).sum(axis=2)

    def powers_at(levels):
        return np.clip(bandwidth * np.take_along_axis(levels, owner, axis=1) - noise, 0, cap)

    shape = (len(owner), users)
    _, levels = bisect(lambda level: by_user(rates(powers_at(level))) >= instance.demand_bps, shape)
    least = powers_at(levels)
    reached = by_user(rates(least)) >= instance.demand_bps
    if instance.objective == "users":
        cheapest_first = np.sort(np.where(reached, by_user(least), np.inf))
        return (cheapest_first.cumsum(axis=1) <= budget * (1 + 1e-9)).sum(axis=1).max()

    feasible = reached.all(axis=1) & (least.sum(axis=1) <= budget * (1 + 1e-9))
    weight = np.ones(users) if instance.weight is None else instance.weight

    def topped_up(level):
        return np.maximum(least, powers_at(level * weight))

    level, _ = bisect(lambda x: topped_up(x).sum(axis=1, keepdims=True) > budget, (len(owner), 1))
    values = by_user(rates(topped_up(level))) @ weight
    return values[feasible].max() if feasible.any() else None


def bisect(is_high, shape):
    low, high = np.full(shape, 1e-60), np.full(shape, 1e60)
    for _ in range(62):
        middle = np.sqrt(low * high)
        above = is_high(middle)
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return low, high


def awkward_instance(seed, kind, most_users=3, most_subcarriers=5):
    """Ties, zeros and a wide range of scales, with demands near the edge of feasibility."""
    rng = np.random.default_rng(seed)
    users, subcarriers = rng.integers(1, most_users + 1), rng.integers(1, most_subcarriers + 1)
    if rng.random() < 0.7:
        users, subcarriers = most_users, max(subcarriers, most_subcarriers - 1)

    def sometimes(chance):
        return rng.random() < chance

    def spread(shape, sigma):
        values = rng.lognormal(0, sigma, shape)
        return 2 ** np.log2(values).round() if sometimes(0.3) else values

    def with_zeros(values):
        return values * (rng.random(values.shape) > 0.15)

    general = kind != "paper"
    power_w = 10.0 ** rng.integers(-6, 4)
    snr = 10.0 ** rng.choice([-4, -2, -1, 0, 1, 2, 5, 11] if general else [2, 3, 6, 11])
    shape = (users, subcarriers) if general and sometimes(0.6) else subcarriers
    noise_w = power_w / subcarriers / snr * spread(shape, rng.choice([0, 0.3, 1, 3]))
    # Bisection cannot place power on dead subcarriers, where weights could make it count.
    if kind in ("general", "caps", "users") and sometimes(0.2):
        noise_w = np.where(rng.random(shape) < 0.2, 1e30, noise_w)
    bandwidth_hz = 10.0 ** rng.integers(0, 8) * spread(subcarriers, general * rng.choice([0, 1]))

    owner = rng.integers(users, size=subcarriers)
    owner[:users] = np.arange(users)[:subcarriers]
    noise = np.broadcast_to(noise_w, (users, subcarriers))
    rates = bandwidth_hz * np.log2(1 + power_w / subcarriers / noise)
    if sometimes(0.5):
        demand_bps = (rates * (owner == np.arange(users)[:, None])).sum(axis=1)
    else:
        demand_bps = rates.sum(axis=1) * rng.dirichlet(np.ones(users))
    demand_bps *= rng.uniform(0.85, 1.1) * rng.choice([1, 1, 1, 0.7, 1e-9], size=users)

    fields = {}
    if kind == "users" or (kind == "mixed" and sometimes(0.3)):
        fields["objective"] = "users"
        demand_bps *= rng.uniform(1, 2)
    elif kind in ("weights", "mixed"):
        fields["weight"] = with_zeros(spread(users, rng.choice([0.1, 2])))
    if kind in ("caps", "mixed"):
        caps_w = power_w / subcarriers * spread(subcarriers, 0.7)
        fields["subcarrier_power_w"] = with_zeros(caps_w) if sometimes(0.5) else caps_w[0]
    return Instance(
        demand_bps=with_zeros(demand_bps),
        noise_w=noise_w,
        bandwidth_hz=bandwidth_hz,
        power_w=0.0 if sometimes(0.02) else power_w,
        **fields,
    )
