"""The parts and methods of `interference`."""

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


@method("exact", "Branch and bound on a few levels that stand for all powers", certifies=True)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "Switches links on and off, and then tunes each power")
def _greedy() -> Algorithm:
    from .exact.greedy import Options, solve

    return Algorithm(solve, Options)


@method("wmmse", "Weighted MMSE of Shi et al., from full power")
def _wmmse() -> Algorithm:
    from .paper.wmmse import Options, solve

    return Algorithm(solve, Options)


@method("fplinq", "Fractional programming of Shen and Yu, from full power")
def _fplinq() -> Algorithm:
    from .paper.fplinq import Options, solve

    return Algorithm(solve, Options)


@method("mmp", "Mixed monotonic programming of Matthiesen et al.: best first on boxes")
def _mmp() -> Algorithm:
    from .paper.mmp import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("full_power", "Every link at its most power")
def _full_power() -> Algorithm:
    from .paper.baselines import full_power

    return Algorithm(full_power)


@method("random_power", "Every power uniform, or under on/off by a fair coin")
def _random_power() -> Algorithm:
    from .paper.baselines import random_power

    return Algorithm(random_power)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


def _network(figure: "Figure", instance: Instance) -> None:
    from .picture import draw_network

    draw_network(figure, instance)


PROBLEM = Problem(
    name=Instance.problem,
    summary="Power control in the interference channel, greatest weighted sum rate",
    sense=Sense.MAXIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    picture=_picture,
    instance_picture=_network,
    methods=(_exact, _greedy, _wmmse, _fplinq, _mmp, _full_power, _random_power),
    examples=({"links": 4},),
)
