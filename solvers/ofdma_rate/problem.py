"""The parts and methods of `ofdma_rate`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Problem, method
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .scenario import Scenario
from .solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method("exact", "Branch and bound on each user's number of subcarriers, then on owners")
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve)


@method("greedy", "Rounds a relaxation, then moves and swaps subcarriers")
def _greedy() -> Algorithm:
    from .exact.greedy import solve

    return Algorithm(solve)


@method("preprocess", "The paper's water-filling bound, infeasibility test and 0-1 LP")
def _preprocess() -> Algorithm:
    from .paper.preprocess import Options, solve

    return Algorithm(solve, Options)


@method("oa", "The paper's outer approximation with perspective and pre-emptive cuts")
def _oa() -> Algorithm:
    from .paper.oa import Options, solve

    return Algorithm(solve, Options)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


PROBLEM = Problem(
    name=Instance.problem,
    summary="OFDMA subcarrier and power allocation (SPARC), greatest total rate",
    sense=Sense.MAXIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    picture=_picture,
    methods=(_exact, _greedy, _preprocess, _oa),
    examples=(
        {"users": 3, "subcarriers": 8, "demand_ratio": 0.9},
        {"users": 2, "subcarriers": 4, "demand_ratio": 0.7, "channel": "cell"},
    ),
)
