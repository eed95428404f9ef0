import numpy as np
import pytest
from scipy import stats

from wavebound.channel.deployments.cell import Cell
from wavebound.channel.grid import Grid
from wavebound.channel.noise import noise_power_w
from wavebound.channel.streams import Streams
from wavebound.channel.units import to_db, w_to_dbm
from wavebound.inputs.errors import InputError

SIGNIFICANCE = 1e-3
ONE_HERTZ = {"noise_bandwidth_hz": 1.0, "grid": Grid()}


def mean_db(users, **parameters):
    gains = Cell.parse(parameters).draw_gains(Streams(1), users, **ONE_HERTZ)
    return to_db(gains.mean_gain_to_noise)


def test_users_are_uniform_by_area():
    distance_m = Cell(min_distance_m=300, radius_m=500).draw_distances_m(Streams(1), 10_000)
    assert 300 < distance_m.min() < distance_m.max() <= 500
    share_of_area = (distance_m**2 - 300**2) / (500**2 - 300**2)
    assert stats.kstest(share_of_area, "uniform").pvalue > SIGNIFICANCE


def test_shadowing_is_normal_in_db_and_independent_of_the_place():
    plain_db = mean_db(10_000)
    shadow_db = mean_db(10_000, shadowing_db=8) - plain_db
    assert stats.kstest(shadow_db, stats.norm(0, 8).cdf).pvalue > SIGNIFICANCE
    assert stats.spearmanr(shadow_db, plain_db).pvalue > SIGNIFICANCE


def test_noise_is_k_t_b():
    assert noise_power_w(1e6) == pytest.approx(1.380649e-23 * 290 * 1e6, rel=0.01, abs=0)
    assert w_to_dbm(noise_power_w(180e3, figure_db=9)) == pytest.approx(-112.447, abs=1e-3)


def test_the_link_budget():
    found_db = mean_db(1, min_distance_m=1000, extra_gain_db=15, noise_figure_db=5)
    assert found_db == pytest.approx(30 + 15 - 128.1 - (-174 + 5))


def test_fading_averages_to_the_mean_gain():
    gains = Cell(shadowing_db=8).draw_gains(Streams(1), 5, Grid(100, slots=100), 15e3)
    average = gains.gain_to_noise.mean(axis=(1, 2))
    assert average == pytest.approx(gains.mean_gain_to_noise, rel=0.04)


def test_a_sample_changes_the_fading_and_a_drop_everything():
    first, sample, drop = (
        Cell(shadowing_db=8).draw_gains(Streams(1, *key), 4, **ONE_HERTZ)
        for key in [(0, 0), (0, 1), (1, 0)]
    )
    assert (first.mean_gain_to_noise == sample.mean_gain_to_noise).all()
    assert (first.gain_to_noise != sample.gain_to_noise).all()
    assert (first.mean_gain_to_noise != drop.mean_gain_to_noise).all()


def test_more_users_extend_a_drop():
    np.testing.assert_allclose(mean_db(3, shadowing_db=8), mean_db(9, shadowing_db=8)[:3])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"min_distance_m": 2000}, "radius_m: must be at least"),
        ({"fading": "ricean"}, "fading: .*did you mean 'rician'"),
        ({"fading": {"model": "epa", "delay_spread_s": 1e-7}}, "fading.delay_spread_s: unknown"),
        ({"fading": {"model": "tdl_a", "delay_spread_s": 300}}, "fading.delay_spread_s"),
    ],
)
def test_mistakes_are_named(parameters, message):
    with pytest.raises(InputError, match=message):
        Cell.parse(parameters)
