"""The parts and methods of `stdma`."""

from ..core.problem import Method, Problem
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .scenario import Scenario
from .solution import Solution

PROBLEM = Problem(
    name=Instance.problem,
    summary="Link scheduling with power control, shortest schedule",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    methods=(
        Method("exact", "Column generation, diving, and a complete search of the remaining gap"),
        Method("greedy", "Fills slots with the most contended links first, in several passes"),
        Method("idgs", "The paper's increasing demand greedy scheduling"),
        Method("cg_se", "The paper's column generation, priced by CSCR and Smart Enumeration"),
        Method("bnp_se", "The paper's branch and price: cg_se, branching on links' airtimes"),
        Method("cg_traditional", "Column generation, priced by a MIP over links and powers"),
        Method("bnp_traditional", "Branch and price: cg_traditional, branching on variables"),
        Method("cg_heuristic", "The paper's column generation with CSCR alone; no bound"),
        Method("bnp_heuristic", "The paper's branch and price with CSCR alone; no bound"),
    ),
    examples=({"links": 6}, {"graph": {"model": "mycielski", "order": 2}}),
)
