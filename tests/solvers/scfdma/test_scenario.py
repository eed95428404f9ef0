import numpy as np
import pytest

from wavebound.channel.streams import Streams
from wavebound.inputs.errors import InputError
from wavebound.solvers.scfdma import Scenario


def draw(drop=0, sample=0, **parameters):
    return Scenario.parse(parameters).draw(Streams(1, drop, sample))


def test_a_sample_changes_the_fading_and_a_drop_the_demands_too():
    demands = {"demand_bits": {"uniform": [100, 2000]}}
    first, resampled, redropped = draw(**demands), draw(0, 1, **demands), draw(1, 0, **demands)
    assert not np.array_equal(first.gain_to_noise, resampled.gain_to_noise)
    assert np.array_equal(first.demand_bits, resampled.demand_bits)
    assert not np.array_equal(first.demand_bits, redropped.demand_bits)


def test_extra_gain_scales_the_same_channel():
    assert draw(extra_gain_db=60).gain_to_noise == pytest.approx(1e6 * draw().gain_to_noise)


def test_a_list_of_demands_must_have_one_for_each_user():
    with pytest.raises(InputError, match="a list of 10, not 2"):
        Scenario.parse({"demand_bits": [1, 2]})
