"""Max-min fairness: each subchannel goes to one user, so that the least rate is greatest."""

from typing import Any

import numpy as np
from ortools.math_opt.python import mathopt

from wavebound.channel import Streams
from wavebound.solvers import Violation

sense = "max"
quantity = ("least rate", "bit/s")


def draw(streams: Streams, users: int = 3, subchannels: int = 8, snr_db: float = 10) -> dict:
    """The fields of one instance. The arguments are the keys of a spec's scenario and sweep."""
    shadowing_db = streams.per_drop("shadowing").normal(0, 4, (users, 1))
    fading = streams.per_sample("fading").exponential(1, (users, subchannels))
    return {"rate_bps": 180e3 * np.log2(1 + 10 ** ((snr_db + shadowing_db) / 10) * fading)}


def check(instance: Any, solution: dict) -> float:
    """The objective of a feasible solution. Every solver's answer passes through here."""
    users, subchannels = instance.rate_bps.shape
    owner = solution["owner"]
    if np.shape(owner) != (subchannels,) or not np.isin(owner, range(users)).all():
        raise Violation("owner", f"each subchannel needs a user from 0 to {users - 1}")
    return min(instance.rate_bps[user, owner == user].sum() for user in range(users))


def model(instance: Any) -> tuple:
    """Optional: the same problem as a MIP, which makes the solver `exact`."""
    mip = mathopt.Model()
    owns = np.array([[mip.add_binary_variable() for _ in row] for row in instance.rate_bps])
    least_bps = mip.add_variable(lb=0)
    for rivals in owns.T:
        mip.add_linear_constraint(rivals.sum() == 1)
    for rate_bps, own in zip(instance.rate_bps, owns, strict=True):
        mip.add_linear_constraint(least_bps <= own @ rate_bps)
    mip.maximize(least_bps)

    def to_solution(values: dict) -> dict:
        return {"owner": np.vectorize(values.get)(owns).argmax(axis=0)}

    return mip, to_solution
