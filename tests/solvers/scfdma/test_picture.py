import io

import pytest
from matplotlib.figure import Figure

from wavebound.channel.streams import Streams
from wavebound.solvers.scfdma import Block, Scenario, Solution
from wavebound.solvers.scfdma.problem import PROBLEM


@pytest.mark.parametrize("count", [0, 3])
def test_each_block_is_drawn_with_its_user(count):
    blocks = [Block(user=user, slot=user, first=2, last=5) for user in range(count)]
    figure = Figure()
    PROBLEM.picture(figure, Scenario().draw(Streams(0)), Solution(blocks=tuple(blocks)))
    figure.savefig(io.BytesIO(), format="svg")
    (axes,) = figure.axes
    assert len(axes.collections[0].get_paths()) == count
    assert [text.get_text() for text in axes.texts] == [str(user) for user in range(count)]
