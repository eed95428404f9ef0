import numpy as np
import pytest

from tests.solvers.noma.oracle import drawn
from wavebound.channel.fading import complex_normal
from wavebound.solvers import solve
from wavebound.solvers.noma import Instance, Solution
from wavebound.solvers.noma.outage import measure
from wavebound.solvers.noma.paper.metrics import drawn_outage

DRAWS = 100_000


def simulated_outage(instance, solution):
    """How often each user fails on drawn channels, by the paper's equations 6 to 9."""
    rng = np.random.default_rng(0)
    rate, power_w = np.array(solution.rate_bps_hz), np.array(solution.power_w)
    error = instance.error_to_noise
    error = error if instance.true_error_to_noise is None else instance.true_error_to_noise
    cancelling = {(entry.user, entry.subcarrier) for entry in solution.cancellations}
    outage = np.zeros(rate.shape)
    for seat in map(tuple, np.argwhere(rate)):
        noise = np.sqrt(error[seat]) * complex_normal(rng, (DRAWS,))
        gain = np.abs(np.sqrt(instance.estimated_gain_to_noise[seat]) + noise) ** 2
        own, other = gain * power_w[seat], gain * (power_w[:, seat[1]].sum() - power_w[seat])
        if seat in cancelling:
            failed = np.log2(1 + other / (1 + own)) < rate[:, seat[1]].sum() - rate[seat]
            failed |= np.log2(1 + own) < rate[seat]
        else:
            failed = np.log2(1 + own / (1 + other)) < rate[seat]
        outage[seat] = failed.mean()
    return outage


def assert_measured_as_simulated(instance, solution):
    metrics, outage = measure(instance, solution), simulated_outage(instance, solution)
    assert metrics["outage_ratio"] == pytest.approx((outage / instance.outage).max(), rel=0.06)
    worst = instance.outage == metrics["required_outage"]
    assert metrics["outage"] == pytest.approx(outage[worst].item(), rel=0.05)


@pytest.mark.parametrize("naive", [False, True])
def test_monte_carlo_confirms_the_outage(naive):
    instance = drawn(users=6, subcarriers=4, outage={"uniform": [0.03, 0.1]}, naive=naive)
    result = solve(instance)
    assert_measured_as_simulated(instance, result.solution)
    ratio = result.metrics["outage_ratio"]
    assert ratio > 4 if naive else ratio == pytest.approx(1)


def test_a_failed_cancellation_is_an_outage():
    instance = Instance(
        estimated_gain_to_noise=[[10.0], [9.0]],
        error_to_noise=0,
        true_error_to_noise=2,
        outage=[[0.01], [0.5]],
        demand_bps_hz=1,
    )
    # User 0 has power to spare for their own signal, but must first decode the other.
    solution = Solution.from_dict(
        {
            "rate_bps_hz": [[1], [1]],
            "power_w": [[5], [5 + 1 / 9]],
            "cancellations": [{"subcarrier": 0, "user": 0, "cancels": 1}],
        }
    )
    assert_measured_as_simulated(instance, solution)
    assert measure(instance, solution)["outage"] > 0.3


def test_a_perfect_estimate_has_no_outage():
    assert solve(drawn(error_variance=0), "greedy").metrics["outage"] == 0


def test_there_is_nothing_to_measure_without_an_error_model_or_a_rate():
    assert solve(Instance(threshold=[[1]], demand_bps_hz=1)).metrics == {}
    assert solve(drawn(demand_bps_hz=0)).metrics == {}


@pytest.mark.parametrize("naive", [False, True])
def test_every_users_outage_is_counted(naive):
    instance = drawn(users=6, subcarriers=4, outage={"uniform": [0.03, 0.1]}, naive=naive)
    solution = solve(instance).solution
    counted, seats = (
        drawn_outage(instance, solution),
        np.count_nonzero(solution.rate_bps_hz, axis=1),
    )
    expected = simulated_outage(instance, solution).sum(axis=1) / seats
    assert list(counted["user_outage"]) == [1, 2, 3, 4, 5, 6]
    assert list(counted["user_outage"].values()) == pytest.approx(expected, abs=0.015)
    is_met = counted["user_outage"] == pytest.approx(counted["allowed_outage"], abs=0.01)
    assert is_met != naive
