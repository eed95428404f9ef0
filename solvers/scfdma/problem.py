"""The parts and methods of `scfdma`."""

from ..core.problem import Method, Problem
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .scenario import Scenario
from .solution import Solution

PROBLEM = Problem(
    name=Instance.problem,
    summary="Uplink SC-FDMA scheduling, least total power",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    methods=(
        Method("exact", "Lagrangian bounds, schedules by rising prices, and branching"),
        Method("greedy", "Users schedule in turn while contested cells grow dearer"),
        Method("ip", "The paper's integer program in a general MIP solver"),
        Method("lp", "The LP relaxation of that program: a bound only"),
        Method("scg", "The paper's standard column generation"),
        Method("ecg", "The paper's enhanced column generation"),
        Method("rme", "Recursive maximum expansion, slot by slot until the demands are met"),
    ),
    examples=({"users": 3, "subcarriers": 4, "slots": 2, "demand_bits": 400, "extra_gain_db": 60},),
)
