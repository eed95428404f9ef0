"""Judges powers by the rates that they give. No solver shares this arithmetic."""

import math

import numpy as np

from ...channel.arrays import Floats
from ..core.tolerances import FEASIBILITY
from ..core.violation import Violation, at_least, at_most
from .instance import Instance
from .solution import Solution


def check(instance: Instance, solution: Solution) -> float:
    """The weighted sum rate of feasible powers, in bit/s/Hz."""
    return math.fsum(instance.weight * rates_bps_hz(instance, solution))


def rates_bps_hz(instance: Instance, solution: Solution) -> Floats:
    received_w = instance.gain * powers_w(instance, solution)
    signal_w = received_w.diagonal().copy()
    np.fill_diagonal(received_w, 0.0)
    sinr = signal_w / (instance.noise_w + received_w.sum(axis=1))
    return np.log1p(sinr / instance.snr_gap) / math.log(2)


def powers_w(instance: Instance, solution: Solution) -> Floats:
    """A power that is allowed only by the slack counts as the nearest one that needs none."""
    power_w, most_w = np.array(solution.power_w), instance.max_power_w
    if power_w.size != instance.links:
        raise Violation("shape", f"power_w has {power_w.size} entries for {instance.links} links")
    for link in np.flatnonzero((power_w < 0) | ~at_most(power_w, most_w)):
        sent = f"link {link} sends {power_w[link]:.7g} W"
        raise Violation("power", f"{sent}, outside 0 to {most_w[link]:.7g}")
    if not instance.on_off:
        return np.minimum(power_w, most_w)
    is_on = at_least(power_w, most_w)
    for link in np.flatnonzero(~is_on & (power_w > FEASIBILITY * most_w)):
        sent = f"link {link} sends {power_w[link]:.7g} W"
        raise Violation("on or off", f"{sent}, which is neither 0 nor {most_w[link]:.7g}")
    return np.where(is_on, most_w, 0.0)
