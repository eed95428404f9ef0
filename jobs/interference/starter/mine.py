"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.solvers.interference import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """The strongest link first, switch on each that raises the weighted sum rate."""
    power_w = np.zeros(instance.links)
    for link in (-instance.gain.diagonal()).argsort():
        trial_w = np.where(np.arange(instance.links) == link, instance.max_power_w, power_w)
        if sum_rate(instance, trial_w) > sum_rate(instance, power_w):
            power_w = trial_w
    return {"power_w": power_w}


def sum_rate(instance: Instance, power_w: np.ndarray) -> float:
    signal_w = instance.gain.diagonal() * power_w
    sinr = signal_w / (instance.noise_w + instance.gain @ power_w - signal_w)
    return instance.weight @ np.log2(1 + sinr / instance.snr_gap)
