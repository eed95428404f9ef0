import numpy as np

from tests.solvers.edges import SLACKS
from tests.solvers.stdma.oracle import optimum
from wavebound.solvers.stdma import Instance

TOLERANCE = ORACLE_ERROR = 1e-8


def planted(dice):
    """Groups whose SINRs are just reached at full power, limited by noise or by interference."""
    rng = dice.rng
    links = int(rng.integers(1, 7))
    gain, group = dice.gains((links, links)), rng.integers(0, rng.integers(1, 4), links)
    power_w, noise_w = rng.choice([1.0, 0.1, 2.0], links), 10.0 ** rng.integers(-8, 3)
    heard_w = (gain * (group[:, None] == group) * (1 - np.eye(links))) @ power_w
    integer = bool(rng.random() < 0.7)
    airtime = rng.integers(1, 10 ** rng.choice([1, 1, 3]), 3) if integer else rng.uniform(0.1, 9, 3)
    instance = dice.saved(
        Instance,
        gain=gain,
        noise_w=noise_w,
        sinr=dice.need(gain.diagonal() * power_w / (noise_w + heard_w)),
        max_power_w=dice.limit(power_w),
        demand_slots=dice.need(1.0 * airtime[group]),
        integer=integer,
    )
    groups = [
        {
            "links": np.flatnonzero(group == each),
            "power_w": power_w[group == each],
            "airtime": airtime[each],
        }
        for each in np.unique(group)
    ]
    return instance, {"groups": groups}


def optima(instance):
    return [optimum(instance, slack) for slack in SLACKS]
