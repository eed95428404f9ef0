import pytest
from matplotlib.figure import Figure

from wavebound.channel.streams import Streams
from wavebound.solvers import solve
from wavebound.solvers.ofdma_rate import Scenario
from wavebound.solvers.ofdma_rate.problem import PROBLEM


def picture(**parameters):
    instance = Scenario.parse(parameters).draw(Streams(1))
    solution, figure = solve(instance).solution, Figure()
    PROBLEM.picture(figure, instance, solution)
    return solution, figure.axes[0]


def test_shows_each_subcarriers_power_and_user():
    solution, axes = picture(
        users=2, subcarriers=8, max_noise_w=30, demand_ratio=0.5, subcarrier_power_w=9
    )
    assert -1 in solution.user
    assert [bar.get_height() for bar in axes.patches] == pytest.approx(solution.power_w)
    assert [int(text.get_text()) for text in axes.texts] == [u for u in solution.user if u >= 0]
    assert axes.get_ylabel() == "power (W)"


def test_a_wide_band_is_drawn_as_lines():
    solution, axes = picture(users=30, subcarriers=300)
    heights = [segment[1, 1] for segment in axes.collections[0].get_segments()]
    assert heights == pytest.approx(solution.power_w)
