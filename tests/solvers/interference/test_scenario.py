import numpy as np
import pytest

from wavebound.channel import Streams
from wavebound.solvers import InputError, solve
from wavebound.solvers.interference import Scenario


def test_independent_gains_are_exponential_and_more_links_extend_them():
    few, many = (Scenario(links=links).draw(Streams(1)).gain for links in (5, 200))
    assert np.array_equal(few, many[:5, :5])
    assert [many.mean(), many.std()] == pytest.approx([1, 1], abs=0.03)
    assert not np.array_equal(few, Scenario(links=5).draw(Streams(1, drop=1)).gain)


def test_the_square_has_cuis_lengths_and_losses():
    instance = Scenario(links=600, layout="square", direct_gain_db=2.5).draw(Streams(1))
    senders, receivers = instance.positions_m[:, :2], instance.positions_m[:, 2:]
    distance_m = np.linalg.norm(receivers[:, None] - senders, axis=2)
    assert np.quantile(distance_m.diagonal(), [0, 0.5, 1]) == pytest.approx([2, 33.5, 65], abs=2.5)
    # At 2.4 GHz and 1.5 m the slopes meet at 72 m, with a loss of 77.17 dB.
    loss_db = 77.17 + np.where(distance_m > 72, 40, 20) * np.log10(distance_m / 72)
    np.testing.assert_allclose(10 * np.log10(instance.gain), 2.5 * np.eye(600) - loss_db, atol=0.01)


def test_a_measured_node_does_not_hear_while_it_sends(tmp_path):
    (file := tmp_path / "rssi.csv").write_text("0,-60,-90\n-60,0,-61\n-90,-61,0\n")
    measured = {"file": str(file), "unit": "db", "transmitters": "rows", "links": [[0, 1], [1, 2]]}
    instance = Scenario(measured=measured, noise_w=1e-9, on_off=True).draw(Streams(1))
    assert instance.gain == pytest.approx(np.array([[1e-6, 1], [1e-9, 10**-6.1]]))
    assert solve(instance).solution.power_w == (1, 0)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"side_m": 500}, "side_m: has no effect unless layout is square"),
        ({"layout": "square", "max_length_m": 1}, "must be at least min_length_m"),
        ({"weight": [1, 2]}, "needs one number or a list of 10"),
    ],
)
def test_mistaken_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        Scenario.parse(parameters)
