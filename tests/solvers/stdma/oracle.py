"""Optima by enumeration and the eigenvalue test, and instances to try them on."""

import itertools

import numpy as np
from scipy.optimize import LinearConstraint, milp

from wavebound.channel.streams import Streams
from wavebound.solvers.core.tolerances import FEASIBILITY
from wavebound.solvers.stdma import Instance, Scenario


def drawn(drop=0, **parameters):
    return Scenario.parse(parameters).draw(Streams(seed=1, drop=drop))


def is_feasible(instance, group, slack):
    links = list(group)
    if instance.nodes is not None and np.unique(instance.nodes[links]).size < 2 * len(links):
        return False
    gain = instance.gain[np.ix_(links, links)]
    if not gain.diagonal().all():
        return False
    # Powers in units of what each link needs alone, which keeps the matrix well scaled.
    alone_w = (1 - slack) * instance.sinr[links] * instance.noise_w[links] / gain.diagonal()
    coupling = (gain - np.diag(gain.diagonal())) * alone_w / instance.noise_w[links, None]
    if np.abs(np.linalg.eigvals(coupling)).max() >= 1 - 1e-12:
        return False
    power_w = alone_w * np.linalg.solve(np.eye(len(links)) - coupling, np.ones(len(links)))
    return bool((power_w <= instance.max_power_w[links] * (1 + slack)).all())


def feasible_groups(instance, slack=FEASIBILITY):
    groups, level = [], [()]
    while level:
        longer = [
            (*g, link) for g in level for link in range(g[-1] + 1 if g else 0, instance.links)
        ]
        level = [group for group in longer if is_feasible(instance, group, slack)]
        groups += level
    return groups


def optimum(instance, slack=FEASIBILITY):
    """None if the instance is infeasible."""
    demand = (
        np.ceil(instance.demand_slots * (1 - slack)) if instance.integer else instance.demand_slots
    )
    if not demand.any():
        return 0.0
    groups = feasible_groups(instance, slack)
    serves = np.array([[link in group for group in groups] for link in range(instance.links)])
    if not serves[demand > 0].any(axis=1).all():
        return None
    unit = 1.0 if instance.integer else demand.max() / 1e6
    result = milp(
        np.ones(len(groups)),
        constraints=LinearConstraint(serves.astype(float), lb=demand / unit),
        integrality=int(instance.integer),
        options={"mip_rel_gap": 0},
    )
    return round(result.fun) if instance.integer else result.fun * unit


def petersen(demand):
    """Edge colouring of Petersen's graph: an odd demand d needs 3d + 1 slots, its LP only 3d."""
    pairs = [set(pair) for pair in itertools.combinations(range(5), 2)]
    nodes = [(a, b) for a, b in itertools.combinations(range(10), 2) if not pairs[a] & pairs[b]]
    return Instance(
        gain=np.eye(15), noise_w=1, sinr=1, max_power_w=1, demand_slots=demand, nodes=nodes
    )


def awkward(seed, most_links=7):
    """Zeros, ties, shared nodes, groups that fail only as a whole, and extreme scales."""
    rng = np.random.default_rng(seed)
    links = int(rng.integers(1, most_links + 1))
    shape = (links, links)
    edges = np.triu(rng.random(shape) < rng.uniform(0.2, 0.6), 1)
    gain = [
        rng.choice([0.0, 0.25, 0.5, 1.0], shape),
        rng.uniform(0.1, 0.5, shape),
        10 ** rng.uniform(-3, 0.5, shape),
        2.0 * (edges | edges.T) + rng.choice([0.0, 1e-9, 0.2]),
    ][rng.integers(4)]
    np.fill_diagonal(gain, rng.random(links) > 0.01)
    demand = [
        np.ones(links),
        rng.integers(0, 4, links),
        rng.integers(0, 2, links) * rng.integers(1, 10**4, links),
        10 ** rng.uniform(-4, 2, links),
    ][rng.integers(4)]
    max_power_w = rng.choice([1.0, 2.0, 4.0, 50.0, 1e5], rng.choice([1, links]))
    # Powers of two change the units of each transmitter and receiver, and keep the ties exact.
    sent, heard = 2.0 ** (rng.integers(-40, 40, (2, links)) * rng.integers(2))
    integer = bool(rng.random() < 0.7)
    return Instance(
        gain=heard[:, None] * gain / sent,
        noise_w=heard,
        sinr=rng.choice([0.5, 1.0]),
        max_power_w=sent * max_power_w * (rng.random(links) > 0.01),
        demand_slots=demand * (1 if integer else rng.choice([1e-9, 1, 1e9])),
        nodes=[rng.permutation(links + 2)[:2] for _ in gain] if rng.random() < 0.3 else None,
        integer=integer,
    )
