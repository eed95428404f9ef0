import pytest

from wavebound.solvers import InputError, Violation, check

INSTANCE = {
    "problem": "stdma",
    "gain": [[1, 0.1, 0], [0.2, 1, 9], [0, 9, 1]],
    "noise_w": 0.1,
    "sinr": 2,
    "max_power_w": 1,
    "demand_slots": [2, 1.5, 0],
    "nodes": [[0, 1], [2, 3], [4, 0]],
}


def schedule(links=(0, 1), power_w=(0.3, 0.4), airtime=2):
    return {"groups": [{"links": links, "power_w": power_w, "airtime": airtime}]}


def test_the_objective_is_the_sum_of_airtimes():
    others = schedule([0], [1], 1)["groups"] * 2 + schedule([], [], 3)["groups"]
    assert check(INSTANCE, {"groups": schedule()["groups"] + others}) == 7
    assert check(INSTANCE | {"integer": False}, schedule(airtime=2.25)) == 2.25
    assert check(INSTANCE | {"demand_slots": 0}, {"groups": []}) == 0


def test_constraints_hold_to_a_relative_tolerance():
    least_w = (0.24 / 0.92, 0.28 / 0.92)
    assert check(INSTANCE, schedule(power_w=[p * (1 - 1e-7) for p in least_w])) == 2
    with pytest.raises(Violation, match="sinr"):
        check(INSTANCE, schedule(power_w=[p * (1 - 1e-5) for p in least_w]))


@pytest.mark.parametrize(
    ("constraint", "solution"),
    [
        ("shape", schedule(power_w=[0.3])),
        ("index", schedule(links=[0, 3])),
        ("index", schedule(links=[-1, 0])),
        ("duplicate", schedule(links=[1, 1])),
        ("shared node", schedule(links=[0, 2])),
        ("power", schedule(power_w=[1.01, 1])),
        ("power", schedule(power_w=[-0.3, -0.4])),
        ("sinr", schedule(power_w=[0.3, 0.3])),
        ("sinr", schedule(power_w=[0.3, 0])),
        ("airtime", schedule(airtime=-1)),
        ("whole slots", schedule(airtime=2.5)),
        ("demand", schedule(airtime=1)),
        ("demand", {"groups": []}),
    ],
)
def test_a_broken_constraint_is_named(constraint, solution):
    with pytest.raises(Violation) as caught:
        check(INSTANCE, solution)
    assert caught.value.constraint == constraint


def test_a_sliver_of_a_whole_slot_serves_nothing():
    with pytest.raises(Violation, match="demand"):
        check(INSTANCE | {"demand_slots": [1e-8, 0, 0]}, schedule(airtime=1e-8))


@pytest.mark.parametrize(
    ("field", "value"), [("gain", [[1, 0, 0], [0, 1, 0]]), ("noise_w", 0), ("nodes", [[0, 1]])]
)
def test_a_mistaken_field_is_named(field, value):
    with pytest.raises(InputError, match=field):
        check(INSTANCE | {field: value}, schedule())
