import numpy as np
import pytest
from matplotlib.figure import Figure

from wavebound.channel.streams import Streams
from wavebound.solvers import solve
from wavebound.solvers.ofdma_qos import Scenario
from wavebound.solvers.ofdma_qos.problem import PROBLEM


@pytest.mark.parametrize("parameters", [{}, {"subchannels": 40}, {"users": 1, "traffic_scale": 0}])
def test_the_bars_add_up_to_the_power(parameters):
    instance = Scenario.parse({"traffic_scale": 8} | parameters).draw(Streams(1))
    result, figure = solve(instance, "greedy"), Figure(layout="constrained")
    PROBLEM.picture(figure, instance, result.solution)
    figure.draw_without_rendering()
    tops_dbm = np.array([bar.get_y() + bar.get_height() for bar in figure.axes[0].patches])
    assert (1e-3 * 10 ** (tops_dbm / 10)).sum() == pytest.approx(result.objective)
