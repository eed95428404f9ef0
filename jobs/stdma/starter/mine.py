"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.solvers.stdma import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """Fill each group first come, first served, and keep it until one of its links is done."""
    left, groups = np.ceil(instance.demand_slots), []
    while left.any():
        links = []
        for link in np.flatnonzero(left).tolist():
            if least_powers_w(instance, [*links, link]) is not None:
                links.append(link)
        if not links:
            return None
        airtime = left[links].min()
        left[links] -= airtime
        power_w = least_powers_w(instance, links)
        groups.append({"links": links, "power_w": power_w, "airtime": airtime})
    return {"groups": groups}


def least_powers_w(instance: Instance, links: list[int]) -> np.ndarray | None:
    """Those at which each of the links just meets its SINR, if there are any."""
    if instance.nodes is not None and np.unique(instance.nodes[links]).size < 2 * len(links):
        return None
    gain = instance.gain[np.ix_(links, links)]
    balance = np.diag(gain.diagonal() * (1 + 1 / instance.sinr[links])) - gain
    power_w = np.linalg.solve(balance, instance.noise_w[links])
    return power_w if ((power_w > 0) & (power_w <= instance.max_power_w[links])).all() else None
