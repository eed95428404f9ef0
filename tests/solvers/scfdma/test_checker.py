import pytest

from wavebound.solvers import check
from wavebound.solvers.core.violation import Violation

INSTANCE = {
    "problem": "scfdma",
    "gain_to_noise": [[[3.0, 3.0]] * 4] * 2,
    "demand_bits": [4, 0],
    "user_power_w": [3, 1],
    "subcarrier_power_w": 1,
    "subcarrier_bandwidth_hz": 2,
    "slot_s": 0.5,
}


def schedule(*blocks):
    keys = ("user", "slot", "first", "last")
    return {"blocks": [dict(zip(keys, block, strict=True)) for block in blocks]}


def test_a_block_costs_its_cells_up_to_the_users_limit():
    assert check(INSTANCE, schedule((0, 0, 0, 1))) == 2
    assert check(INSTANCE, schedule((0, 0, 0, 3), (1, 1, 0, 2))) == 3 + 1


def test_a_wide_block_shares_the_users_power_among_its_cells():
    wide = schedule((0, 0, 0, 0), (0, 1, 0, 0), (1, 0, 1, 3))
    assert check(INSTANCE | {"demand_bits": [4, 3]}, wide) == 3
    with pytest.raises(Violation, match=r"user 1 sends 3 of 3\.01 bits"):
        check(INSTANCE | {"demand_bits": [4, 3.01]}, wide)


@pytest.mark.parametrize(
    ("constraint", "blocks"),
    [
        ("demand", [(0, 0, 0, 0)]),
        ("overlap", [(0, 0, 0, 1), (1, 0, 1, 2)]),
        ("one block per slot", [(0, 0, 0, 0), (0, 0, 2, 2)]),
        ("one block per slot", [(0, 0, 0, 1), (0, 0, 0, 1)]),
        ("index", [(2, 0, 0, 1)]),
        ("index", [(0, -1, 0, 1)]),
        ("index", [(0, 0, 2, 4)]),
        ("index", [(0, 0, 2, 1)]),
    ],
)
def test_a_broken_constraint_is_named(constraint, blocks):
    with pytest.raises(Violation) as caught:
        check(INSTANCE, schedule(*blocks))
    assert caught.value.constraint == constraint
