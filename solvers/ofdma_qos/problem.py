"""The parts and methods of `ofdma_qos`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Problem, method
from ..core.result import Sense
from .checker import check, measure
from .instance import Instance
from .scenario import Scenario
from .solution import Solution
from .verifier import Verifier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method(
    "exact",
    "Stabilised branch and price, with rounding and reduced-cost fixing",
    version=3,
    certifies=True,
)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "Users bid for subchannels; the prices are rounded, then matched anew", version=3)
def _greedy() -> Algorithm:
    from .exact.greedy import solve

    return Algorithm(solve)


@method("enumerate", "The paper's enumeration of all allocations, for small instances", version=2)
def _enumerate() -> Algorithm:
    from .paper.enumerate import solve

    return Algorithm(solve, complete=True)


@method("bab", "The paper's branch and bound on the compact model, with its recovery", version=2)
def _bab() -> Algorithm:
    from .paper.bab import Options, solve

    return Algorithm(solve, Options)


@method("bap", "The paper's branch and price on the set partitioning model", version=3)
def _bap() -> Algorithm:
    from .paper.bap import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("ip", "The compact model, solved by a back end of OR-Tools", version=2)
def _ip() -> Algorithm:
    from .paper.ip import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("general", "A tightened compact model in a general MIP solver")
def _general() -> Algorithm:
    from .general import Options, solve

    return Algorithm(solve, Options, complete=True)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


PROBLEM = Problem(
    name=Instance.problem,
    summary="OFDMA with discrete modes and retransmissions, least power or energy",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    picture=_picture,
    methods=(_exact, _greedy, _enumerate, _bab, _bap, _ip, _general),
    examples=(
        {"traffic_scale": 8},
        {"users": 2, "subchannels": 4, "protocol": "harq", "objective": "energy"},
    ),
    measure=measure,
    metrics=("power_w", "subchannels_used"),
)
