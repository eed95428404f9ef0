import pytest

from wavebound.solvers import InputError, Violation, check
from wavebound.solvers.ofdma_rate import Instance

INSTANCE = {
    "problem": "ofdma_rate",
    "noise_w": [1.0, 1.0, 2.0],
    "bandwidth_hz": [10.0, 20.0, 10.0],
    "demand_bps": [20.0, 15.0],
    "power_w": 5.0,
}
SOLUTION = {"user": [0, 1, -1], "power_w": [3.0, 1.0, 0.0]}


@pytest.mark.parametrize(
    ("fields", "objective", "name"),
    [
        ({}, 40, "total rate"),
        ({"noise_w": [[1, 5, 5], [5, 1 / 3, 5]]}, 60, "total rate"),
        ({"weight": [2, 0.5]}, 50, "weighted rate"),
        ({"subcarrier_power_w": 3}, 40, "total rate"),
        ({"objective": "users"}, 2, "satisfied users"),
        ({"objective": "users", "demand_bps": [21, 0]}, 1, "satisfied users"),
        ({"demand_bps": [20.00001, 15], "power_w": 3.999999}, 40, "total rate"),
    ],
)
def test_recomputes_the_objective(fields, objective, name):
    instance = Instance.from_dict(INSTANCE | fields)
    assert check(instance, SOLUTION) == pytest.approx(objective)
    assert instance.quantity.name == name


@pytest.mark.parametrize(
    ("fields", "change", "constraint"),
    [
        ({}, {"user": [0, 1]}, "shape"),
        ({}, {"power_w": [3, 1, 0, 0]}, "shape"),
        ({}, {"user": [0, 1, 2]}, "index"),
        ({}, {"user": [0, 1, -2]}, "index"),
        ({}, {"user": [0, 1, 10**30]}, "index"),
        ({}, {"power_w": [3, 3, -1]}, "negative power"),
        ({}, {"power_w": [3, 1, 1.1]}, "total power"),
        ({}, {"power_w": [1e308, 1e308, 0]}, "total power"),
        ({}, {"power_w": [2.999, 1, 0]}, "demand"),
        ({}, {"user": [-1, -1, -1]}, "demand"),
        ({"subcarrier_power_w": [3, 0.9, 3]}, {}, "subcarrier power"),
    ],
)
def test_names_the_broken_constraint(fields, change, constraint):
    with pytest.raises(Violation) as raised:
        check(INSTANCE | fields, SOLUTION | change)
    assert raised.value.constraint == constraint


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"noise_w": [1, 0, 1]}, "noise_w"),
        ({"noise_w": [1, 1e-200, 1]}, "noise_w"),
        ({"noise_w": [[1, 1, 1]] * 3}, "noise_w"),
        ({"bandwidth_hz": [1, 2]}, "bandwidth_hz"),
        ({"objective": "users", "weight": 2}, "weight"),
        ({"objective": "power"}, "objective"),
    ],
)
def test_refuses_a_bad_instance(fields, place):
    with pytest.raises(InputError, match=f"^{place}"):
        Instance.from_dict(INSTANCE | fields)
