import numpy as np
import pytest
from scipy import stats

from wavebound.channel.deployments.links import place_links
from wavebound.channel.fading import NoFading, Rayleigh
from wavebound.channel.path_loss import LogDistance
from wavebound.channel.streams import Streams
from wavebound.channel.units import to_db

FOURTH_POWER = LogDistance(exponent=4, reference_loss_db=0, reference_m=1)


def lengths_m(links):
    return np.hypot(*(links.positions_m[:, 2:] - links.positions_m[:, :2]).T)


@pytest.mark.parametrize("length_m", [(100, 200), (150, 150), (0, 1e9)])
def test_links_lie_in_the_square_and_in_their_ring(length_m):
    links = place_links(Streams(1), 200, 300, length_m, sharing=0.3)
    assert links.positions_m.min() >= 0
    assert links.positions_m.max() <= 300
    assert lengths_m(links).min() >= length_m[0] * (1 - 1e-12)
    assert lengths_m(links).max() <= length_m[1] * (1 + 1e-12)


def test_transmitters_and_receivers_are_uniform_by_area():
    links = place_links(Streams(1), 2000, 1e6, (100, 200))
    step_m = links.positions_m[:, 2:] - links.positions_m[:, :2]
    shares = (
        links.positions_m[:, :2].ravel() / 1e6,
        (lengths_m(links) ** 2 - 100**2) / (200**2 - 100**2),
        np.arctan2(*step_m.T) / (2 * np.pi) + 0.5,
    )
    assert all(stats.kstest(share, "uniform").pvalue > 0.001 for share in shares)


@pytest.mark.parametrize(("sharing", "nodes"), [(0, 800), (0.25, 700), (1, 401)])
def test_sharing_is_the_chance_to_start_at_an_earlier_node(sharing, nodes):
    links = place_links(Streams(1), 400, 1000, (100, 200), sharing)
    assert np.unique(links.nodes).size == pytest.approx(nodes, abs=30 * (0 < sharing < 1))


def test_a_gain_leads_from_the_columns_transmitter_to_the_rows_receiver():
    links = place_links(Streams(1), 3, 1000, (100, 200))
    gain = links.draw_gains(Streams(1), FOURTH_POWER, 0, NoFading())
    distance_m = np.linalg.norm(links.positions_m[0, 2:] - links.positions_m[2, :2])
    assert gain[0, 2] == pytest.approx(distance_m**-4, rel=1e-9, abs=0)


def test_shadowing_belongs_to_the_drop_and_fading_to_the_sample():
    links = place_links(Streams(1), 60, 1000, (100, 200))

    def variation(sample, shadowing_db, fading):
        gain = links.draw_gains(Streams(1, 0, sample), FOURTH_POWER, shadowing_db, fading)
        return (gain / links.draw_gains(Streams(1), FOURTH_POWER, 0, NoFading())).ravel()

    assert (variation(0, 6, NoFading()) == variation(1, 6, NoFading())).all()
    assert stats.kstest(to_db(variation(0, 6, NoFading())) / 6, "norm").pvalue > 0.001
    assert (variation(0, 0, Rayleigh()) != variation(1, 0, Rayleigh())).all()
    assert stats.kstest(variation(0, 0, Rayleigh()), "expon").pvalue > 0.001


def test_more_links_extend_a_drop_and_one_transmitter_has_one_set_of_paths():
    few, many = (place_links(Streams(1), count, 1000, (100, 200), 0.8) for count in (5, 12))
    gains = [links.draw_gains(Streams(1), FOURTH_POWER, 6, Rayleigh()) for links in (few, many)]
    np.testing.assert_allclose(gains[0], gains[1][:5, :5], rtol=1e-12)
    assert np.isfinite(gains[1]).all()
    first, second = np.argwhere(np.triu(many.nodes[:, 0, None] == many.nodes[:, 0], 1))[0]
    assert (gains[1][:, first] == gains[1][:, second]).all()
