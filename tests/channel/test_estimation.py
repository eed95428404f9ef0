import numpy as np
import pytest
from scipy import special

from wavebound.channel.estimation import outage_probability, outage_threshold, split_gain
from wavebound.channel.fading import complex_normal


@pytest.mark.parametrize(("estimate", "error"), [(0, 2), (1, 1), (50, 3), (1e9, 1), (1e14, 1)])
def test_monte_carlo_confirms_the_threshold(estimate, error):
    noise = np.sqrt(error) * complex_normal(np.random.default_rng(1), (200_000,))
    gain = np.abs(np.sqrt(estimate) + noise) ** 2
    for outage in (0.01, 0.3):
        threshold = outage_threshold(estimate, error, outage)
        assert np.mean(gain < threshold) == pytest.approx(outage, rel=0.08)


def test_the_probability_inverts_the_threshold():
    estimate, outage = np.logspace(-3, 12, 31)[:, None], np.array([1e-9, 1e-5, 0.1, 0.9])
    achieved = outage_probability(estimate, 1, outage_threshold(estimate, 1, outage))
    assert achieved == pytest.approx(np.broadcast_to(outage, achieved.shape), rel=1e-6)


def test_the_expansion_takes_over_from_the_series_without_a_step():
    outage = np.array([1e-12, 1e-5, 0.5])
    series = special.chndtrix(outage, 2, 1.1e6)
    assert outage_threshold(1.1e6, 2, outage) == pytest.approx(series, rel=1e-10)


def test_without_an_error_the_estimate_is_the_channel():
    assert outage_threshold([0, 5], 0, 0.01).tolist() == [0, 5]
    assert outage_probability(5, 0, [4, 5, 6]).tolist() == [0, 0, 1]


def test_extremes_stay_finite():
    assert outage_threshold(1e300, 1e-300, 0.01) == pytest.approx(1e300)
    assert outage_probability([[1], [1e9]], 1, [0, np.inf]).ravel() == pytest.approx([0, 1] * 2)


def test_estimate_and_error_share_the_mean_gain():
    estimate, error = split_gain(np.array([[2.0, 6.0]]), np.array([[4.0]]), 0.25)
    assert (estimate.tolist(), error.tolist()) == ([[1.5, 4.5]], [[1, 1]])
