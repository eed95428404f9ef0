import numpy as np
import pytest
from scipy import stats

from tests.solvers.noma.oracle import drawn
from wavebound.channel.units import to_db
from wavebound.solvers import InputError
from wavebound.solvers.noma import Scenario


def test_the_cell_is_the_papers():
    instance = drawn(users=2000, subcarriers=4)
    mean = instance.error_to_noise[:, 0] / 0.1
    distance_m = 10 ** ((158 - 45 - to_db(mean)) / 36)
    assert stats.kstest(distance_m, stats.uniform(30, 470).cdf).pvalue > 0.01
    fading = instance.estimated_gain_to_noise / mean[:, None]
    assert stats.kstest(fading.ravel(), stats.expon(scale=0.9).cdf).pvalue > 0.01
    assert stats.kstest(instance.demand_bps_hz, stats.uniform(1, 9).cdf).pvalue > 0.01
    assert stats.kstest(instance.outage.ravel(), stats.uniform(1e-5, 0.1).cdf).pvalue > 0.01


def test_users_by_area_stand_further_out():
    by_area, by_distance = (drawn(placement=name) for name in ("area", "distance"))
    assert (by_area.error_to_noise < by_distance.error_to_noise).all()


@pytest.mark.parametrize("users", [5, 12])
def test_orthogonal_access_cuts_the_same_band(users):
    noma, oma = drawn(users=users), drawn(users=users, access="oma")
    assert (oma.subcarriers, oma.users_per_subcarrier) == (users, 1)
    assert oma.demand_bps_hz == pytest.approx(noma.demand_bps_hz * users / 8)
    assert oma.error_to_noise[:, 0] == pytest.approx(noma.error_to_noise[:, 0] * users / 8)


def test_the_naive_scheme_plans_on_the_same_estimate():
    robust, naive = drawn(), drawn(naive=True)
    assert np.array_equal(naive.threshold, robust.estimated_gain_to_noise)
    assert np.array_equal(naive.true_error_to_noise, robust.error_to_noise)


def test_outage_may_be_given_for_each_user():
    assert drawn(users=2, subcarriers=2, outage=[0.1, 0.2]).outage.tolist() == [
        [0.1] * 2,
        [0.2] * 2,
    ]


@pytest.mark.parametrize(
    "parameters",
    [
        {"outage": 0},
        {"outage": {"uniform": [0.1, 1]}},
        {"outage": [0.1, 0.2]},
        {"error_variance": 1.5},
        {"demand_bps_hz": [1, 2]},
        {"access": "tdma"},
    ],
)
def test_mistakes_are_named(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        Scenario.parse(parameters)
