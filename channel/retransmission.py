"""Packets that are sent again until they arrive: the SNR that they need, and their latency.

Bai and Nossek, "Optimal QoS-constrained resource allocation in downlink and uplink multicarrier
systems", Section II.
"""

import functools
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .arrays import Floats
from .modulation import Scheme, cutoff_rate, snr_for_cutoff_rate

_CACHED_ROOTS = 16_384


@dataclass(frozen=True)
class Link:
    """A turbo-coded link on which a packet may be lost with probability `outage` at most.

    A packet of ℓ coded bits at r bits per symbol counts as ℓ/n random code words of length n, so
    it is wrong with probability π = 1 − (1 − 2^(−n·(R₀ − r)))^(ℓ/n). ARQ discards a wrong packet.
    HARQ adds parity bits to it, and is taken to succeed at its last transmission or not at all.
    """

    protocol: Literal["arq", "harq"]
    packet_symbols: int
    max_transmissions: int
    """Of HARQ's mother code."""
    beta: float
    """The equivalent block length n is `beta` times the logarithm of the code's length."""
    outage: float
    tti_s: float
    round_trip_s: float

    def latency_s(self, transmissions: int) -> float:
        return transmissions * self.tti_s + (transmissions - 1) * self.round_trip_s

    def packet_error(self, scheme: Scheme, transmissions: int, snr: float) -> float:
        """π: of each transmission under ARQ, and of all of them combined under HARQ."""
        rate, block_length, packet_length = self._code(scheme, transmissions)
        exponent = block_length * (cutoff_rate(snr, scheme.alphabet_size) - rate)
        block_error = 2.0 ** -max(exponent, 0.0)
        if block_error == 1:
            return 1.0
        return -math.expm1(packet_length / block_length * math.log1p(-block_error))

    @functools.lru_cache(maxsize=_CACHED_ROOTS)  # noqa: B019
    def required_snr(self, scheme: Scheme, transmissions: int) -> float:
        """The least SNR that keeps the outage with so many transmissions. Infinite if none does."""
        rate, block_length, packet_length = self._code(scheme, transmissions)
        log_success = math.log1p(-self._allowed_error(transmissions))
        block_error = -math.expm1(block_length / packet_length * log_success)
        if block_error == 0:
            return math.inf
        needed_rate = rate - math.log2(block_error) / block_length
        return snr_for_cutoff_rate(needed_rate, scheme.alphabet_size)

    def success_probabilities(self, transmissions: int) -> Floats:
        """At the required SNR, the chance for each transmission that it is the one to succeed."""
        error, earlier = self._allowed_error(transmissions), np.arange(float(transmissions))
        if self.protocol == "arq":
            return (1 - error) * np.power(error, earlier)
        return np.where(earlier == transmissions - 1, 1 - error, 0.0)

    def _allowed_error(self, transmissions: int) -> float:
        if self.protocol == "harq":
            return self.outage
        return min(self.outage ** (1 / transmissions), math.nextafter(1.0, 0.0))

    def _code(self, scheme: Scheme, transmissions: int) -> tuple[float, float, int]:
        """The rate r, block length n and packet length ℓ that the decoder sees."""
        length = self.packet_symbols * scheme.coded_bits_per_symbol
        if self.protocol == "arq":
            return scheme.bits_per_symbol, self.beta * math.log(length), length
        block_length = self.beta * math.log(self.max_transmissions * length)
        return scheme.bits_per_symbol / transmissions, block_length, transmissions * length
