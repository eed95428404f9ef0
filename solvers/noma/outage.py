"""The outage that an allocation really suffers, under the instance's error model."""

import math

import numpy as np

from ...channel.arrays import Floats
from ...channel.estimation import outage_probability
from .checker import decoding_orders
from .instance import Instance
from .solution import Solution

_RATIO_DIGITS = 6
"""Ratios that agree this far are tied, so that rounding does not choose the worst user."""


def measure(instance: Instance, solution: Solution) -> dict[str, float]:
    """Achieved and required outage on the user and subcarrier where their ratio is worst."""
    estimate, required = instance.estimated_gain_to_noise, instance.outage
    true_error = instance.true_error_to_noise
    error = instance.error_to_noise if true_error is None else true_error
    if estimate is None or error is None or required is None:
        return {}
    needed = needed_gain_to_noise(instance, solution)
    # Without an error, outage leaps from 0 to 1, and the checker's slack must not trip it.
    needed = np.where(error == 0, np.minimum(needed, instance.threshold), needed)
    used = needed > 0
    if not used.any():
        return {}
    achieved = outage_probability(estimate[used], error[used], needed[used])
    ratio = achieved / required[used]
    worst = np.lexsort((achieved, ratio.round(_RATIO_DIGITS)))[-1]
    return {
        "outage": float(achieved[worst]),
        "required_outage": float(required[used][worst]),
        "outage_ratio": float(ratio[worst]),
    }


def needed_gain_to_noise(instance: Instance, solution: Solution) -> Floats:
    """The true gain below which each user fails to decode, by the paper's equation 49.

    A signal under interference q is decoded from a gain of γ/(p − γ·q) on. The user who cancels
    must decode both signals. A user without a rate needs nothing.
    """
    snr = np.expm1(np.array(solution.rate_bps_hz) * math.log(2))
    power_w = np.array(solution.power_w)
    needed = np.zeros_like(snr)
    for subcarrier, order in enumerate(decoding_orders(instance, solution)):
        interference_w = 0.0
        for place, user in enumerate(order):
            if (wanted := snr[user, subcarrier]) > 0:
                margin_w = power_w[user, subcarrier] - wanted * interference_w
                gain = wanted / margin_w if margin_w > 0 else math.inf
                decoders = (list(order[: place + 1]), subcarrier)
                needed[decoders] = np.maximum(needed[decoders], gain)
            interference_w += power_w[user, subcarrier]
    return np.where(snr > 0, needed, 0.0)
