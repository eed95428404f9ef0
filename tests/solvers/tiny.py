"""A tiny, awkward instance of any problem, with its optimum by that problem's oracle."""

import functools

import numpy as np

from tests.solvers.interference import oracle as interference
from tests.solvers.noma import oracle as noma
from tests.solvers.ofdma_qos import edges as qos_edges
from tests.solvers.ofdma_qos import oracle as ofdma_qos
from tests.solvers.ofdma_rate import oracle as ofdma_rate
from tests.solvers.scfdma import oracle as scfdma
from tests.solvers.stdma import oracle as stdma

TOLERANCE = 3e-6
"""Of the least precise oracle, and of the checker's slack."""


def _noma(seed):
    rng = np.random.default_rng(seed)
    return noma.drawn(
        seed,
        users=int(rng.integers(2, 5)),
        subcarriers=int(rng.integers(2, 4)),
        demand_bps_hz={"uniform": [0.5, 4]},
    )


def _ofdma_rate(seed):
    return ofdma_rate.awkward_instance(seed, ofdma_rate.KINDS[seed % len(ofdma_rate.KINDS)])


_SOURCES = {
    "scfdma": (scfdma.random_instance, scfdma.least_power_w),
    "stdma": (stdma.awkward, stdma.optimum),
    "ofdma_rate": (_ofdma_rate, ofdma_rate.optimum),
    "ofdma_qos": (ofdma_qos.nasty_instance, lambda instance: qos_edges.optima(instance)[0]),
    "noma": (_noma, noma.optimum_w),
    "interference": (interference.awkward, interference.optimum),
}


@functools.cache
def tiny_case(name, seed):
    """The optimum is None for an infeasible instance."""
    draw, oracle = _SOURCES[name]
    instance = draw(seed)
    return instance, oracle(instance)
