"""The parts and methods of `noma`."""

from ..core.problem import Method, Problem
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .outage import measure
from .scenario import Scenario
from .solution import Solution

PROBLEM = Problem(
    name=Instance.problem,
    summary="Downlink multicarrier NOMA with imperfect channel knowledge, least total power",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    measure=measure,
    methods=(
        Method("exact", "Branch and price on who shares each subcarrier"),
        Method("greedy", "A matching, then a short annealing with water-filled rates"),
        Method("bnb", "The paper's Algorithm 1: boxes, convex envelopes and a penalty"),
        Method("dc", "The paper's Algorithm 2: difference-of-convex steps, then rounding"),
        Method("random_pairing", "The paper's baseline 2: random pairs with their best rates"),
        Method("equal_rate", "The paper's baseline 3: the best pairs for evenly split demands"),
    ),
    examples=({"users": 6, "subcarriers": 4},),
)
