from tests.solvers.interference.oracle import optimum
from wavebound.solvers.interference import Instance

TOLERANCE = 1e-11
ORACLE_ERROR = 1e-4
"""The oracle converges from below."""


def planted(dice):
    """Every choice of powers is feasible, so the edges are ties and powers at their limits."""
    rng = dice.rng
    on_off = bool(rng.integers(2))
    links = int(rng.integers(1, 7 if on_off else 4))
    power_w = rng.choice([0.0, 1.0, 0.3], links, p=[0.2, 0.4, 0.4])
    instance = dice.saved(
        Instance,
        gain=dice.gains((links, links)),
        noise_w=rng.choice([1.0, 0.01, 1e4]),
        max_power_w=dice.limit(power_w),
        on_off=on_off,
    )
    return instance, {"power_w": power_w}


def optima(instance):
    return [optimum(instance)] * 2
