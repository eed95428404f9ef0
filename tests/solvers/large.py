"""Sends tiny instances through the methods for large ones, so that an oracle can judge those."""

from contextlib import ExitStack, contextmanager
from unittest import mock

_SETTINGS = {
    "engines.dive._MOST_ROUNDS": 70,
    "scfdma.exact.exact._FEWEST_CELLS": 0,
    "scfdma.exact.exact._FIRST_MANNERS": (),
    "scfdma.exact.exact._PLAIN_SURVEYS": 1,
    "scfdma.exact.exact._SLOW_MANNERS": (),
    "stdma.exact.crowded._MANY_LINKS": 0,
    "stdma.exact.crowded._SEEDS": 4,
    "stdma.exact.crowded._ROUNDS": 10,
    "stdma.exact.cover_diving._STEPS_TIMES_LINKS": 100,
    "stdma.exact.regrouping._LEFT_RANGE": (2, 2),
    "ofdma_rate.exact.market._MANY_USERS": 0,
    "ofdma_rate.exact.market._SHORTLIST": 1,
    "ofdma_qos.exact.market._MANY_ROWS": 0,
    "ofdma_qos.exact.market._SHORTLIST": 2,
    "ofdma_qos.exact.market._BIDDING_FRONT_SIZE": 1,
    "noma.exact.search._WIDE_BAND": 0,
    "noma.exact.search._FIRST_EFFORT": 0,
    "noma.exact.search._FIRST_TURN": 1,
    "noma.exact.search._DIVE_NODES": 1,
    "noma.exact.reseating._SUBCARRIERS": 2,
    "interference.exact.exact._FIRST_EFFORT": 0,
    "interference.exact.exact._KICKS_PER_LINK": 0,
}


@contextmanager
def as_if_large():
    with ExitStack() as stack:
        for name, value in _SETTINGS.items():
            stack.enter_context(mock.patch(f"wavebound.solvers.{name}", value))
        yield
