import numpy as np
import pytest

from wavebound.channel.streams import Streams
from wavebound.solvers import InputError
from wavebound.solvers.ofdma_qos import Scenario


def drawn(sample=0, **parameters):
    return Scenario.parse(parameters).draw(Streams(1, 0, sample))


def test_users_take_the_papers_flows_in_turn():
    instance = drawn(users=4, traffic_scale=8)
    assert instance.gain_to_noise.shape == (4, 8)
    assert instance.demand_bits.tolist() == [1024, 3200, 6400, 1024]
    assert instance.latency_s.tolist() == [0.02, 0.04, 0.1, 0.02]


def test_protocol_traffic_and_limits_leave_the_channel_alone():
    other = drawn(protocol="harq", demand_bits=50, traffic_scale=3, user_power_w=0.2)
    assert np.array_equal(other.gain_to_noise, drawn().gain_to_noise)
    assert (other.protocol, other.demand_bits[1], other.user_power_w[2]) == ("harq", 150, 0.2)


def test_the_link_budget():
    instance = drawn(radius_m=1000, min_distance_m=1000, subchannels=20_000)
    noise_dbw = -204 + 7 + 10 * np.log10(10_937.5)
    assert 10 * np.log10(instance.mean_gain_to_noise) == pytest.approx([-128.1 - noise_dbw] * 3)
    assert instance.gain_to_noise.mean(axis=1) == pytest.approx(instance.mean_gain_to_noise, 0.03)


def test_samples_share_the_drop():
    assert np.array_equal(drawn(1).mean_gain_to_noise, drawn().mean_gain_to_noise)
    assert not np.array_equal(drawn(1).gain_to_noise, drawn().gain_to_noise)


@pytest.mark.parametrize("name", ["demand_bits", "latency_s", "user_power_w"])
def test_a_list_needs_one_value_for_each_user(name):
    with pytest.raises(InputError, match=name):
        Scenario.parse({name: [1, 2]})
