import pytest

from wavebound.solvers import InputError, Violation, check
from wavebound.solvers.ofdma_qos import Instance

INSTANCE = {
    "problem": "ofdma_qos",
    "gain_to_noise": [[100.0, 50.0, 0.0], [10.0, 20.0, 40.0]],
    "mean_gain_to_noise": [80.0, 25.0],
    "demand_bits": [384, 700],
    "latency_s": [0.014, 0.002],
    "protocol": "arq",
    "objective": "power",
}
FIRST = {"subchannel": 0, "user": 0, "mcs": 1, "transmissions": 2}
SECOND = {"subchannel": 2, "user": 1, "mcs": 3, "transmissions": 1}
POWERS_W = [24 * 1.820329803 / 100, 24 * 5.553851426 / 40]


def judge(first=None, **changes):
    return check(INSTANCE | changes, {"assignments": [FIRST | (first or {}), SECOND]})


def test_power():
    assert judge() == pytest.approx(sum(POWERS_W))


def test_energy_under_arq():
    per_symbol = 1.820329803 * (0.9 / 100 + 0.09 * (1 / 100 + 1 / 80)) + 5.553851426 * 0.99 / 40
    assert judge(objective="energy") == pytest.approx(102.86e-6 * 384 * per_symbol)


def test_energy_under_harq():
    per_symbol = 0.99 * (0.8260094558 * (1 / 100 + 1 / 80) + 5.511873239 / 40)
    assert judge(objective="energy", protocol="harq") == pytest.approx(102.86e-6 * 384 * per_symbol)


def test_one_transmission_needs_no_mean_gain():
    assert judge(objective="energy", mean_gain_to_noise=[80, 0]) == judge(objective="energy")


def test_limits_hold_to_the_tolerance():
    tight = [power_w * (1 - 5e-7) for power_w in POWERS_W]
    assert judge(user_power_w=tight, total_power_w=sum(tight)) == judge()


@pytest.mark.parametrize(
    ("constraint", "first", "changes"),
    [
        ("index", {"subchannel": 3}, {}),
        ("index", {"user": -1}, {}),
        ("index", {"mcs": 8}, {}),
        ("transmissions", {"transmissions": 0}, {}),
        ("transmissions", {}, {"max_transmissions": 1}),
        ("latency", {"transmissions": 3}, {}),
        ("overlap", {"subchannel": 2, "user": 1, "transmissions": 1}, {}),
        ("mode", {"subchannel": 2}, {}),
        ("mode", {"mcs": 7}, {"beta": 1.0}),
        ("mode", {}, {"objective": "energy", "mean_gain_to_noise": 0}),
        ("demand", {"mcs": 0}, {}),
        ("user power", {}, {"user_power_w": 3.0}),
        ("user power", {}, {"user_power_w": 3.0, "objective": "energy"}),
        ("total power", {}, {"total_power_w": 3.5}),
        ("total power", {}, {"total_power_w": 3.5, "objective": "energy"}),
    ],
)
def test_each_constraint_is_named(constraint, first, changes):
    with pytest.raises(Violation) as raised:
        judge(first, **changes)
    assert raised.value.constraint == constraint


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("mean_gain_to_noise", {"objective": "energy", "mean_gain_to_noise": None}),
        ("max_transmissions", {"max_transmissions": 10**6}),
        ("protocol", {"protocol": "tcp"}),
        ("outage", {"outage": 1}),
        ("latency_s", {"latency_s": [1, 2, 3]}),
    ],
)
def test_a_bad_instance_is_refused_by_its_field(field, changes):
    with pytest.raises(InputError, match=field):
        Instance.from_dict(INSTANCE | changes)
