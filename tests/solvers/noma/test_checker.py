import dataclasses

import pytest

from wavebound.solvers import Violation, check
from wavebound.solvers.noma import Instance

INSTANCE = Instance(threshold=[[4, 1], [1, 0], [2, 2]], demand_bps_hz=[2, 1, 1])
RATES = [[2, 0], [1, 0], [0, 1]]
POWERS = [[0.75, 0], [1.75, 0], [0, 0.5]]


def allocation(rates=RATES, powers=POWERS, *cancellations):
    names = ("subcarrier", "user", "cancels")
    entries = [dict(zip(names, entry, strict=True)) for entry in cancellations]
    return {"rate_bps_hz": rates, "power_w": powers, "cancellations": entries or None}


def test_the_objective_is_all_power_with_or_without_cancellations():
    assert check(INSTANCE, allocation()) == 3
    assert check(INSTANCE, allocation(RATES, POWERS, (0, 0, 1))) == 3
    assert check(INSTANCE, allocation(RATES, [[0.75, 0], [1.75, 2], [0, 0.5]])) == 5


@pytest.mark.parametrize(
    ("solution", "constraint"),
    [
        (allocation(RATES[:2]), "shape"),
        (allocation(RATES, [[0.75], [1.75, 0], [0, 0.5]]), "shape"),
        (allocation([[3, -1], [1, 0], [0, 1]]), "negative"),
        (allocation([[1.99, 0], [1, 0], [0, 1]]), "demand"),
        (allocation(RATES, [[0.75, 0], [1.75, 0], [1e-30, 0.5]]), "users per subcarrier"),
        (allocation(RATES, [[0.7499, 0], [1.75, 0], [0, 0.5]]), "power"),
        (allocation(RATES, [[0.8, 0], [1.75, 0], [0, 0.5]]), "power"),
        (allocation([[2, 0], [1, 1e-9], [0, 1]], [[0.75, 0], [1.75, 1e9], [0, 0.5]]), "power"),
        (allocation([[2, 0], [1, 0], [0, 5000]], [[0.75, 0], [1.75, 0], [0, 1e308]]), "power"),
        (allocation(RATES, [[0.75, 0], [1e308, 0], [0, 1e308]]), "objective"),
        (allocation(RATES, POWERS, (0, 1, 0)), "cancellation"),
        (allocation(RATES, POWERS, (1, 2, 0)), "cancellation"),
        (allocation(RATES, POWERS, (0, 0, 1), (0, 0, 1)), "cancellation"),
        (allocation(RATES, POWERS, (-2, 0, 1)), "index"),
    ],
)
def test_the_broken_constraint_is_named(solution, constraint):
    with pytest.raises(Violation) as raised:
        check(INSTANCE, solution)
    assert raised.value.constraint == constraint


def test_orthogonal_access_takes_one_user():
    with pytest.raises(Violation, match="users per subcarrier"):
        check(dataclasses.replace(INSTANCE, users_per_subcarrier=1), allocation())


def test_power_without_a_rate_interferes():
    instance = Instance(threshold=[[2], [1]], demand_bps_hz=[0, 1])
    assert check(instance, allocation([[0], [1]], [[1], [2]])) == 3
    with pytest.raises(Violation, match="power"):
        check(instance, allocation([[0], [1]], [[1], [1]]))


@pytest.mark.parametrize("powers", [[[1], [2]], [[2], [1]]])
def test_either_user_may_cancel_in_a_tie(powers):
    instance = Instance(threshold=[[1], [1]], demand_bps_hz=1)
    assert check(instance, allocation([[1], [1]], powers)) == 3
