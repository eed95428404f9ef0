"""Demand as a share of what the channel can carry."""

import numpy as np
import pytest

from wavebound.channel import Streams
from wavebound.solvers import InputError, noma, ofdma_qos, scfdma, solve, stdma

SCENARIOS = {
    "scfdma": (scfdma, "demand_bits", {"users": 3, "subcarriers": 6, "slots": 2}),
    "stdma": (stdma, "demand_slots", {"links": 6}),
    "ofdma_qos": (ofdma_qos, "demand_bits", {"total_power_w": 20}),
    "noma": (noma, "demand_bps_hz", {"users": 4, "subcarriers": 3}),
}


def drawn(name, ratio, drop=0, **changes):
    module, _, keys = SCENARIOS[name]
    return module.Scenario(**keys | changes, demand_ratio=ratio).draw(Streams(1, drop, 0))


@pytest.mark.parametrize("name", SCENARIOS)
def test_demands_grow_with_the_ratio_and_a_half_is_feasible(name):
    field = SCENARIOS[name][1]
    for drop in range(4):
        half, full = (drawn(name, ratio, drop) for ratio in (0.5, 1.0))
        assert getattr(full, field) == pytest.approx(2 * getattr(half, field))
        assert solve(half, "exact").objective > 0


@pytest.mark.parametrize("name", ["scfdma", "ofdma_qos"])
@pytest.mark.parametrize("gain_db", [0, 40])
def test_at_any_gain_a_ratio_of_three_is_infeasible(name, gain_db):
    assert solve(drawn(name, 3.0, extra_gain_db=gain_db), "exact").status == "infeasible"


def test_one_user_at_a_ratio_of_one_needs_every_cell():
    instance = drawn("scfdma", 1.0, users=1)
    bits = 7.5 * np.log2(1 + 0.01 * instance.gain_to_noise).sum()
    assert instance.demand_bits == pytest.approx([bits])
    assert solve(instance, "exact").objective == pytest.approx(0.12)


def test_links_that_all_conflict_share_the_frame():
    scenario = stdma.Scenario(graph={"model": "queen", "size": 2}, demand_ratio=0.8)
    assert solve(scenario.draw(Streams(1, 0, 0)), "exact").objective == 80


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_demand_beside_the_ratio_is_refused(name):
    module, field, keys = SCENARIOS[name]
    with pytest.raises(InputError, match="give one of the two"):
        module.Scenario.parse(keys | {field: 3, "demand_ratio": 0.5})


def test_a_load_of_one_asks_each_user_for_its_share_of_all_cells():
    instance = scfdma.Scenario(users=3, subcarriers=6, slots=2, load=1).draw(Streams(1))
    bits = 7.5 * np.log2(1 + 0.01 * instance.gain_to_noise).sum(axis=(1, 2))
    assert instance.demand_bits == pytest.approx(bits / 3)


def test_a_users_limit_can_follow_its_mean_gain():
    instance = ofdma_qos.Scenario(user_snr=(10, 20, 30)).draw(Streams(1))
    assert instance.user_power_w * instance.mean_gain_to_noise == pytest.approx([10, 20, 30])


@pytest.mark.parametrize(
    ("module", "keys"),
    [
        (scfdma, {"load": 1, "demand_bits": 3}),
        (scfdma, {"load": 1, "demand_ratio": 0.5}),
        (ofdma_qos, {"user_snr": 10, "user_power_w": 1}),
    ],
)
def test_two_ways_to_say_one_thing_are_refused(module, keys):
    with pytest.raises(InputError, match="give one of the two"):
        module.Scenario.parse(keys)
