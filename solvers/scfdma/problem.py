"""The parts and methods of `scfdma`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Metric, Problem, method
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .paper.metrics import characteristics
from .scenario import Scenario
from .solution import Solution
from .verifier import Verifier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method(
    "exact",
    "Lagrangian bounds with cliques, negotiation, dives and branching",
    version=3,
    certifies=True,
)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "Users schedule in turn while contested cells grow dearer", version=2)
def _greedy() -> Algorithm:
    from .exact.greedy import solve

    return Algorithm(solve)


@method("ip", "The paper's integer program in a general MIP solver", version=2)
def _ip() -> Algorithm:
    from .paper.ip import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("lp", "The LP relaxation of that program: a bound only", version=2)
def _lp() -> Algorithm:
    from .paper.lp import solve

    return Algorithm(solve)


@method("scg", "The paper's standard column generation", version=2)
def _scg() -> Algorithm:
    from .paper.scg import solve
    from .paper.scheme import SchemeOptions

    return Algorithm(solve, SchemeOptions)


@method("ecg", "The paper's enhanced column generation", version=2)
def _ecg() -> Algorithm:
    from .paper.ecg import Options, solve

    return Algorithm(solve, Options)


@method("rme", "Recursive maximum expansion, slot by slot until the demands are met", version=2)
def _rme() -> Algorithm:
    from .paper.rme import solve

    return Algorithm(solve)


@method("general", "A tightened compact model in a general MIP solver")
def _general() -> Algorithm:
    from .general import Options, solve

    return Algorithm(solve, Options, complete=True)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


PROBLEM = Problem(
    name=Instance.problem,
    summary="Uplink SC-FDMA scheduling, least total power",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    optional_metrics=(
        Metric(
            "characteristics",
            ("possible_blocks", "least_demand_bps", "greatest_demand_bps"),
            characteristics,
        ),
    ),
    picture=_picture,
    methods=(_exact, _greedy, _ip, _lp, _scg, _ecg, _rme, _general),
    examples=({"users": 3, "subcarriers": 4, "slots": 2, "demand_bits": 400, "extra_gain_db": 60},),
)
