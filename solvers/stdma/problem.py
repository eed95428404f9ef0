"""The parts and methods of `stdma`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Problem, method
from ..core.result import Sense
from .checker import check, length_without_slack
from .instance import Instance
from .scenario import Scenario
from .solution import Solution
from .verifier import Verifier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method(
    "exact",
    "Column generation, diving, and a complete search of the remaining gap",
    version=3,
    certifies=True,
)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "Fills slots with the most contended links first, in several passes", version=2)
def _greedy() -> Algorithm:
    from .exact.greedy import Options, solve

    return Algorithm(solve, Options)


@method("idgs", "The paper's increasing demand greedy scheduling", version=2)
def _idgs() -> Algorithm:
    from .paper.idgs import solve

    return Algorithm(solve)


@method("cg_se", "The paper's column generation, priced by CSCR and Smart Enumeration", version=2)
def _cg_se() -> Algorithm:
    from .paper.cg_se import solve

    return Algorithm(solve)


@method("bnp_se", "The paper's branch and price: cg_se, branching on links' airtimes", version=2)
def _bnp_se() -> Algorithm:
    from .paper.bnp_se import solve

    return Algorithm(solve, complete=True)


@method("cg_traditional", "Column generation, priced by a MIP over links and powers", version=2)
def _cg_traditional() -> Algorithm:
    from .paper.cg_traditional import solve
    from .paper.mip_pricing import Options

    return Algorithm(solve, Options)


@method("bnp_traditional", "Branch and price: cg_traditional, branching on variables", version=2)
def _bnp_traditional() -> Algorithm:
    from .paper.bnp_traditional import solve
    from .paper.mip_pricing import Options

    return Algorithm(solve, Options, complete=True)


@method("cg_heuristic", "The paper's column generation with CSCR alone; no bound", version=2)
def _cg_heuristic() -> Algorithm:
    from .paper.cg_heuristic import Options, solve

    return Algorithm(solve, Options)


@method("bnp_heuristic", "The paper's branch and price with CSCR alone; no bound", version=2)
def _bnp_heuristic() -> Algorithm:
    from .paper.bnp_heuristic import Options, solve

    return Algorithm(solve, Options)


@method("general", "A compact model, or a list of all groups, in a general MIP solver")
def _general() -> Algorithm:
    from .general import Options, solve

    return Algorithm(solve, Options, complete=True)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


def _network(figure: "Figure", instance: Instance) -> None:
    from .picture import draw_network

    draw_network(figure, instance)


PROBLEM = Problem(
    name=Instance.problem,
    summary="Link scheduling with power control, shortest schedule",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    without_slack=length_without_slack,
    picture=_picture,
    instance_picture=_network,
    methods=(
        _exact,
        _greedy,
        _idgs,
        _cg_se,
        _bnp_se,
        _cg_traditional,
        _bnp_traditional,
        _cg_heuristic,
        _bnp_heuristic,
        _general,
    ),
    examples=({"links": 6}, {"graph": {"model": "mycielski", "order": 2}}),
)
