import io

import pytest
from matplotlib.figure import Figure

from tests.solvers.noma.oracle import drawn
from wavebound.channel.units import w_to_dbm
from wavebound.solvers import solve
from wavebound.solvers.noma import Instance, Solution
from wavebound.solvers.noma.problem import PROBLEM


def picture(instance, solution):
    figure = Figure(figsize=(7, 3.5), layout="constrained")
    PROBLEM.picture(figure, instance, solution)
    return figure


def test_bars_show_power_and_role_without_being_told_who_cancels():
    instance = Instance(threshold=[[1, 0], [4, 1], [2, 2]], demand_bps_hz=[1, 2, 1])
    solution = Solution(
        rate_bps_hz=((1, 0), (2, 0), (0, 1)), power_w=((1.75, 0), (0.75, 0), (0, 0.5))
    )
    (axes,) = picture(instance, solution).axes
    tops = {bars.get_label(): bars[0].get_y() + bars[0].get_height() for bars in axes.containers}
    powers_w = {"cancels the other": 0.75, "is cancelled": 1.75, "alone": 0.5}
    assert tops == pytest.approx({role: w_to_dbm(power) for role, power in powers_w.items()})
    assert [text.get_text() for text in axes.texts] == ["1", "0", "2"]


@pytest.mark.parametrize("parameters", [{"demand_bps_hz": 0}, {"users": 30, "subcarriers": 20}])
def test_empty_and_large_allocations_render(parameters):
    instance, image = drawn(**parameters), io.BytesIO()
    picture(instance, solve(instance, "random_pairing").solution).savefig(image, format="svg")
    assert b"Power (dBm)" in image.getvalue()
