"""The parts and methods of `ofdma_rate`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Problem, method
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .scenario import Scenario
from .solution import Solution
from .verifier import Verifier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method(
    "exact",
    "Branch and bound on each user's number of subcarriers, then on owners",
    version=3,
    certifies=True,
)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "Rounds a relaxation, then moves and swaps subcarriers", version=3)
def _greedy() -> Algorithm:
    from .exact.greedy import solve

    return Algorithm(solve)


@method("preprocess", "The paper's water-filling bound, infeasibility test and 0-1 LP", version=2)
def _preprocess() -> Algorithm:
    from .paper.preprocess import Options, solve

    return Algorithm(solve, Options)


@method("oa", "The paper's outer approximation with perspective and pre-emptive cuts", version=2)
def _oa() -> Algorithm:
    from .paper.oa import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("general", "A compact convex model in SCIP; needs the extra scip")
def _general() -> Algorithm:
    from .general import solve

    return Algorithm(solve, complete=True)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


def _without_slack(instance: Instance, solution: Solution) -> float:
    if instance.objective == "users":
        return check(instance, solution)
    from .slack import rate_without_slack

    return rate_without_slack(instance, solution)


PROBLEM = Problem(
    name=Instance.problem,
    summary="OFDMA subcarrier and power allocation (SPARC), greatest total rate",
    sense=Sense.MAXIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    without_slack=_without_slack,
    picture=_picture,
    methods=(_exact, _greedy, _preprocess, _oa, _general),
    examples=(
        {"users": 3, "subcarriers": 8, "demand_ratio": 0.9},
        {"users": 2, "subcarriers": 4, "demand_ratio": 0.7, "channel": "cell"},
    ),
)
