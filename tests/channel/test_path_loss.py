import numpy as np
import pytest

from wavebound.channel.deployments.cell import Cell
from wavebound.inputs.errors import InputError


def loss_db(distances_m, **model):
    return Cell.parse({"path_loss": model}).path_loss.loss_db(np.array(distances_m, dtype=float))


# The values that ns-3 lists in its tests of TR 38.901, at 5 GHz and the default heights.
@pytest.mark.parametrize(
    ("model", "line_of_sight", "farthest_m", "expected_db"),
    [
        ("RMa", True, 10_000, [77.3784, 87.2965, 108.5577, 140.3896]),
        ("RMa", False, 5000, [77.3784, 95.7718, 133.5223, 160.5169]),
        ("UMa", True, 5000, [72.9380, 86.2362, 109.7252, 137.6794]),
        ("UMa", False, 5000, [82.5131, 106.1356, 144.7641, 172.0753]),
        ("UMi", True, 5000, [69.8591, 88.4122, 119.3114, 147.2696]),
        ("UMi", False, 5000, [76.7563, 107.9432, 143.1886, 167.8617]),
    ],
)
def test_tr_38_901(model, line_of_sight, farthest_m, expected_db):
    distances_m = [10, 100, 1000, farthest_m]
    found = loss_db(distances_m, model=model, carrier_hz=5e9, line_of_sight=line_of_sight)
    assert found == pytest.approx(expected_db, abs=1e-3)


@pytest.mark.parametrize("line_of_sight", [True, False])
@pytest.mark.parametrize("model", ["uma", "umi", "rma"])
def test_loss_rises_without_a_jump_at_the_breakpoint(model, line_of_sight):
    steps_db = np.diff(
        loss_db(np.geomspace(1, 10_000, 4000), model=model, line_of_sight=line_of_sight)
    )
    assert 0 < steps_db.min() <= steps_db.max() < 0.05


@pytest.mark.parametrize(("model", "per_metre_db"), [("uma", 0.6), ("umi", 0.3)])
def test_a_higher_user_loses_less(model, per_metre_db):
    low, high = (loss_db([1000], model=model, user_height_m=h) for h in (1.5, 4.5))
    assert low - high == pytest.approx(3 * per_metre_db, abs=0.01)


@pytest.mark.parametrize(("city", "expected_db"), [("medium", 150.64), ("large", 153.52)])
def test_cost_231_hata(city, expected_db):
    found = loss_db([2000], model="COST-231-Hata", carrier_hz=2114e6, user_height_m=1, city=city)
    assert found == pytest.approx(expected_db, abs=0.01)


def test_log_distance():
    assert loss_db([250, 1000], model="log_distance") == pytest.approx([105.4625, 128.1], abs=1e-3)


def test_a_carrier_in_gigahertz_is_refused():
    with pytest.raises(InputError, match=r"path_loss\.carrier_hz"):
        loss_db([100], model="uma", carrier_hz=3.5)
