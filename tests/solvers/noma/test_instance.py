import dataclasses
import json
import pickle

import numpy as np
import pytest

from wavebound.solvers import InputError
from wavebound.solvers.noma import Instance

THRESHOLDS = {"threshold": [[1.0, 2.0], [3.0, 0.0]], "demand_bps_hz": 1}
ESTIMATES = {
    "estimated_gain_to_noise": [[10.0, 20.0], [30.0, 0.0]],
    "error_to_noise": [[2.0, 0.0], [2.0, 2.0]],
    "outage": 0.1,
    "demand_bps_hz": [1, 2],
}


def test_thresholds_follow_from_the_error_model():
    threshold = Instance.from_dict(ESTIMATES).threshold
    assert 0 < threshold[0, 0] < 10
    assert threshold[0, 1] == 20
    assert threshold[1, 1] == pytest.approx(-2 * np.log(0.9))
    assert not threshold.flags.writeable


@pytest.mark.parametrize("data", [THRESHOLDS, ESTIMATES, ESTIMATES | {"true_error_to_noise": 3}])
def test_an_instance_travels_in_the_form_it_was_given(data):
    instance = Instance.from_dict(data)
    written = json.loads(json.dumps(instance.to_dict()))
    assert set(written) == {*data, "problem", "users_per_subcarrier"}
    copies = [
        Instance.from_dict(written),
        pickle.loads(pickle.dumps(instance)),
        dataclasses.replace(instance),
    ]
    for copy in copies:
        assert copy.digest() == instance.digest()
        assert np.array_equal(copy.threshold, instance.threshold)


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ({"demand_bps_hz": 1}, "threshold: is missing"),
        (ESTIMATES | {"outage": None}, "outage: is missing"),
        (THRESHOLDS | {"outage": 0.1}, "estimated_gain_to_noise: is missing"),
        (THRESHOLDS | {"true_error_to_noise": 1}, "estimated_gain_to_noise: is missing"),
        (ESTIMATES | THRESHOLDS, "threshold: differs"),
        (ESTIMATES | {"outage": 1}, "outage: must lie strictly"),
        (ESTIMATES | {"demand_bps_hz": [1, 2, 3]}, "demand_bps_hz: needs"),
        (THRESHOLDS | {"users_per_subcarrier": 3}, "must be 1 or 2"),
    ],
)
def test_mistakes_are_named(data, text):
    with pytest.raises(InputError, match=text):
        Instance.from_dict(data)
