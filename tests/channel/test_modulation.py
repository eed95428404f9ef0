import math

import numpy as np
import pytest

from wavebound.channel.modulation import SCHEMES, cutoff_rate, snr_for_cutoff_rate

ALPHABET_SIZES = [2, 4, 16, 64]


def constellation(size):
    if size == 2:
        return np.array([-1.0, 1.0])
    levels = np.arange(1 - math.isqrt(size), math.isqrt(size), 2)
    points = (levels[:, None] + 1j * levels).ravel()
    return points / np.sqrt(np.mean(np.abs(points) ** 2))


def test_schemes_are_those_of_the_papers_table():
    assert [scheme.bits_per_symbol for scheme in SCHEMES] == [0.5, 1, 1.5, 2, 3, 4, 4.5, 5]
    assert SCHEMES[5].name == "64-QAM 2/3"


@pytest.mark.parametrize("size", ALPHABET_SIZES)
@pytest.mark.parametrize("snr", [0.0, 0.1, 3.0, 80.0, 1e5])
def test_cutoff_rate_is_the_sum_over_pairs_of_points(size, snr):
    points = constellation(size)
    first, second = np.triu_indices(size, 1)
    pairs = np.exp(-(np.abs(points[first] - points[second]) ** 2) * snr / 4).sum()
    expected = math.log2(size) - math.log2(1 + 2 / size * pairs)
    assert cutoff_rate(snr, size) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("size", ALPHABET_SIZES)
@pytest.mark.parametrize("share", [1e-12, 1e-3, 0.5, 1 - 1e-9])
def test_snr_inverts_the_cutoff_rate(size, share):
    rate = share * math.log2(size)
    snr = snr_for_cutoff_rate(rate, size)
    assert cutoff_rate(snr, size) == pytest.approx(rate, rel=1e-12, abs=0)


@pytest.mark.parametrize("size", ALPHABET_SIZES)
def test_no_snr_reaches_the_full_rate(size):
    assert snr_for_cutoff_rate(math.log2(size), size) == math.inf
