"""The modulation and coding schemes of WiMAX, and the cutoff rate of their constellations."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

_SNR_PRECISION = 1e-15
_MAX_ROOT_STEPS = 500


class Scheme(NamedTuple):
    """A constellation, BPSK or square QAM, with a code."""

    modulation: str
    alphabet_size: int
    code_rate: Fraction

    @property
    def name(self) -> str:
        return f"{self.modulation} {self.code_rate}"

    @property
    def coded_bits_per_symbol(self) -> int:
        return self.alphabet_size.bit_length() - 1

    @property
    def bits_per_symbol(self) -> float:
        """R·log2 A, the information that a symbol carries."""
        return float(self.code_rate * self.coded_bits_per_symbol)


SCHEMES = (
    Scheme("BPSK", 2, Fraction(1, 2)),
    Scheme("QPSK", 4, Fraction(1, 2)),
    Scheme("QPSK", 4, Fraction(3, 4)),
    Scheme("16-QAM", 16, Fraction(1, 2)),
    Scheme("16-QAM", 16, Fraction(3, 4)),
    Scheme("64-QAM", 64, Fraction(2, 3)),
    Scheme("64-QAM", 64, Fraction(3, 4)),
    Scheme("64-QAM", 64, Fraction(5, 6)),
)


def cutoff_rate(snr: float, alphabet_size: int) -> float:
    """R₀ = −log2 of the mean of exp(−|a − b|²·snr/4) over all pairs of points, in bits per symbol.

    The points have unit mean energy. Square QAM is one amplitude modulation on each of two axes,
    so the mean factorises.
    """
    axes = 1 if alphabet_size == 2 else 2
    levels = round(alphabet_size ** (1 / axes))
    squared_spacing = 12 / (axes * (levels**2 - 1))
    apart = np.arange(1, levels)
    share_of_pairs = 2 * (levels - apart) / levels**2
    mean_less_one = share_of_pairs @ np.expm1(-(apart**2) * squared_spacing * snr / 4)
    return -axes * math.log1p(mean_less_one) / math.log(2)


def snr_for_cutoff_rate(rate: float, alphabet_size: int) -> float:
    """The SNR at which R₀ is `rate` > 0. Infinite from log2 A on, which R₀ only approaches."""
    if rate >= math.log2(alphabet_size):
        return math.inf
    # R₀ lies below the capacity, log2(1 + snr), so the root lies above this SNR.
    low = high = math.expm1(rate * math.log(2))
    while cutoff_rate(high, alphabet_size) < rate:
        low, high = high, 2 * high
        if high == math.inf:
            return high
    root = brentq(
        lambda snr: cutoff_rate(snr, alphabet_size) - rate,
        low,
        high,
        xtol=_SNR_PRECISION * low,
        maxiter=_MAX_ROOT_STEPS,
    )
    return float(root)  # pyright: ignore[reportArgumentType]
