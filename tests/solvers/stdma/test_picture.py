import io

import pytest
from matplotlib.figure import Figure

from tests.solvers.stdma.oracle import drawn, petersen
from wavebound.solvers import solve
from wavebound.solvers.stdma.problem import PROBLEM


@pytest.mark.parametrize(
    "instance",
    [drawn(), petersen(1), drawn(graph="mycielski"), drawn(graph="queen", demand_slots=0)],
)
def test_the_picture_shows_every_link_and_every_transmission(instance):
    result = solve(instance, "greedy")
    figure = Figure((7, 3.5), layout="constrained")
    PROBLEM.picture(figure, instance, result.solution)
    figure.savefig(io.BytesIO(), format="png", dpi=30)

    link_map, frame = figure.axes[:2]
    assert sum(arrows.N for arrows in link_map.collections) == instance.links
    bars = sum(len(bars.get_paths()) for bars in frame.collections)
    assert bars == sum(len(group.links) for group in result.solution.groups)
    assert frame.get_xlim() == (0, result.objective or 1)
