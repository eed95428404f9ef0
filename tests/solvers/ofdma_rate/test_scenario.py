import numpy as np
import pytest

from wavebound.channel.streams import Streams
from wavebound.solvers import InputError, Status, solve
from wavebound.solvers.ofdma_rate import Instance, Scenario


def draw(**parameters):
    return Scenario.parse(parameters).draw(Streams(1))


def rate_alone(instance, noise_w):
    fields = {"noise_w": noise_w, "demand_bps": [0.0]}
    return solve(Instance.from_dict(instance.to_arrays() | fields), gap=0).objective


def test_defaults_are_the_papers():
    instance = draw()
    assert instance.noise_w.shape == (72,)
    assert 0.9e-11 < instance.noise_w.max() <= 1e-11
    assert (instance.users, instance.power_w, instance.bandwidth_hz[0]) == (10, 36, 1.25e6)


@pytest.mark.parametrize("fields", [{}, {"max_noise_w": 30}, {"channel": "cell"}])
def test_demands_add_up_to_the_ratio(fields):
    instance = draw(demand_ratio=0.8, **fields)
    rows = np.broadcast_to(instance.noise_w, (10, 72))
    alone = [rate_alone(instance, row) for row in rows]
    assert (instance.demand_bps / alone).sum() == pytest.approx(0.8)


def test_shares_are_unit_lognormal():
    assert np.log(draw(users=4000).demand_bps).std() == pytest.approx(1, abs=0.05)


def test_a_sweep_of_the_ratio_only_scales_the_demands():
    low, high = draw(demand_ratio=0.45), draw(demand_ratio=0.9)
    assert (low.noise_w == high.noise_w).all()
    assert high.demand_bps == pytest.approx(2 * low.demand_bps)


@pytest.mark.parametrize("fields", [{"fading": "rayleigh"}, {"radius_m": 200}, {"channel": "cell"}])
def test_a_cell_parameter_gives_each_user_a_channel(fields):
    scenario = Scenario.parse(fields)
    assert scenario.draw(Streams(1)).noise_w.shape == (10, 72)
    assert Scenario.parse(scenario.model_dump()) == scenario


def test_variants_reach_the_instance():
    instance = draw(users=2, weight=[1, 3], subcarrier_power_w=0.4, demand_bps=1e6)
    assert instance.weight.tolist() == [1, 3]
    assert instance.demand_bps.tolist() == [1e6, 1e6]
    assert (instance.subcarrier_power_w == 0.4).all()
    assert draw(objective="users").objective == "users"


def test_a_measured_zero_becomes_a_dead_subcarrier(tmp_path):
    np.save(tmp_path / "gain.npy", np.array([[0.0, 4.0, 2.0], [5.0, 0.0, 1.0]]))
    measured = {
        "file": str(tmp_path / "gain.npy"),
        "axes": ["user", "subcarrier"],
        "quantity": "gain_to_noise",
        "unit": "linear",
    }
    instance = draw(measured=measured, demand_ratio=0.5)
    assert instance.noise_w == pytest.approx(np.array([[1e30, 0.25, 0.5], [0.2, 1e30, 1]]))
    assert solve(instance).status is Status.OPTIMAL


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"channel": "shared", "shadowing_db": 8}, "shadowing_db"),
        ({"fading": "none", "max_noise_w": 1}, "max_noise_w"),
        ({"demand_bps": 1e6, "demand_ratio": 0.5}, "demand_ratio"),
        ({"objective": "users", "weight": 2}, "weight"),
        ({"weight": [1, 2]}, "weight"),
    ],
)
def test_no_parameter_is_silently_ignored(fields, place):
    with pytest.raises(InputError, match=f"^{place}"):
        Scenario.parse(fields)
