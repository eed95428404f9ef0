"""What the paper's Table I and Figure 8 show of an allocation. Items count from 1, as there."""

import numpy as np

from ....channel.fading import complex_normal
from ....channel.units import w_to_dbm
from ...core.tolerances import FEASIBILITY
from ..checker import decoding_orders
from ..instance import Instance
from ..solution import Solution

_DRAWS = 10_000
_Items = dict[str, dict[int, float]]


def seats(instance: Instance, solution: Solution) -> _Items:
    """Each user on each subcarrier, with its threshold, rate and power, and whether it cancels."""
    rate, power_w = solution.rate_bps_hz, solution.power_w
    records = [
        {
            "subcarrier": subcarrier + 1,
            "user": user + 1,
            "threshold": instance.threshold[user, subcarrier],
            "rate_bps_hz": rate[user][subcarrier],
            "power_dbm": float(w_to_dbm(power_w[user][subcarrier])),
            "cancels": user != order[-1],
        }
        for subcarrier, order in enumerate(decoding_orders(instance, solution))
        for user in sorted(order)
    ]
    return (
        {key: dict(enumerate((each[key] for each in records), 1)) for key in records[0]}
        if records
        else {}
    )


def drawn_outage(instance: Instance, solution: Solution) -> _Items:
    """How often each user fails on drawn channels, and how often it may: means over its seats.

    A failure is counted by the paper's equations 6 to 9, and owes nothing to the thresholds.
    """
    estimate, required = instance.estimated_gain_to_noise, instance.outage
    true_error = instance.true_error_to_noise
    error = instance.error_to_noise if true_error is None else true_error
    if estimate is None or error is None or required is None:
        return {}
    rng = np.random.default_rng(list(instance.digest().encode()))
    rate, power_w = np.array(solution.rate_bps_hz), np.array(solution.power_w)
    failures = np.zeros(rate.shape)
    for subcarrier, order in enumerate(decoding_orders(instance, solution)):
        for place, user in enumerate(order):
            seat = user, subcarrier
            channel = np.sqrt(estimate[seat]) + np.sqrt(error[seat]) * complex_normal(
                rng, (_DRAWS,)
            )
            gain, failed = np.abs(channel) ** 2, np.zeros(_DRAWS, np.bool_)
            # It decodes the weaker user's signal, if there is one, and then its own.
            for last in range(place, len(order)):
                noise = 1 + gain * power_w[list(order[:last]), subcarrier].sum()
                capacity = np.log2(1 + gain * power_w[order[last], subcarrier] / noise)
                failed |= capacity < rate[order[last], subcarrier] * (1 - FEASIBILITY)
            failures[seat] = failed.mean()
    return {
        name: {
            user + 1: float(values[user, rate[user] > 0].mean())
            for user in np.flatnonzero(rate.any(axis=1)).tolist()
        }
        for name, values in (("user_outage", failures), ("allowed_outage", required))
    }
