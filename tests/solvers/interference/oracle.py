"""The optimum by enumeration, or by a fine grid and a local solver from its best points."""

import itertools

import numpy as np
from scipy.optimize import minimize

from wavebound.solvers.interference import Instance

_GRID = np.unique([*np.linspace(0, 1, 6), *np.logspace(-13, 0, 14), 0.03, 0.003])


def sum_rates(instance, levels):
    power_w, direct = levels * instance.max_power_w, instance.gain.diagonal()
    heard_w = instance.noise_w + power_w @ (instance.gain - np.diag(direct)).T
    return np.log1p(direct * power_w / heard_w / instance.snr_gap) @ instance.weight / np.log(2)


def optimum(instance):
    grid = (0.0, 1.0) if instance.on_off else _GRID
    levels = np.array(list(itertools.product(grid, repeat=instance.links)))
    values = sum_rates(instance, levels)
    best = values.max()
    if instance.on_off or not best:
        return best
    for start in levels[values.argsort()[-3:]]:
        found = minimize(
            lambda logs: -sum_rates(instance, np.exp(logs)) / values.max(),
            np.log(np.maximum(start, 1e-25)),
            bounds=[(-60, 0)] * instance.links,
            options={"ftol": 1e-15, "gtol": 1e-10},
        )
        best = max(best, sum_rates(instance, np.exp(found.x)))
    return best


def awkward(seed):
    """Strong own links make powers between the ends optimal. Some links are useless."""
    rng = np.random.default_rng(seed)
    on_off = bool(seed % 3 == 0)
    links = int(rng.integers(1, 11 if on_off else 4)) if seed % 7 == 0 else 9 if on_off else 3
    gain = 10 ** rng.normal(0, rng.choice([0.5, 1.5]), (links, links))
    gain *= 1 + np.eye(links) * 10 ** rng.uniform(0, 2.5)
    return Instance(
        gain=gain * (rng.random(gain.shape) > 0.05),
        noise_w=10 ** rng.uniform(-4, 1.5),
        max_power_w=rng.choice([0, 0.5, 1, 2], links, p=[0.04, 0.32, 0.32, 0.32]),
        weight=rng.choice([0, 0.3, 1, 3], links, p=[0.04, 0.32, 0.32, 0.32]) if seed % 2 else 1,
        snr_gap=rng.choice([1, 4]),
        on_off=on_off,
    )
