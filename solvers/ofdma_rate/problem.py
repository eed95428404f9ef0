"""The parts and methods of `ofdma_rate`."""

from ..core.problem import Method, Problem
from ..core.result import Sense
from .checker import check
from .instance import Instance
from .scenario import Scenario
from .solution import Solution

PROBLEM = Problem(
    name=Instance.problem,
    summary="OFDMA subcarrier and power allocation (SPARC), greatest total rate",
    sense=Sense.MAXIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    methods=(
        Method("exact", "Branch and bound on each user's number of subcarriers, then on owners"),
        Method("greedy", "Rounds a relaxation, then moves and swaps subcarriers"),
        Method("preprocess", "The paper's water-filling bound, infeasibility test and 0-1 LP"),
        Method("oa", "The paper's outer approximation with perspective and pre-emptive cuts"),
    ),
    examples=(
        {"users": 3, "subcarriers": 8, "demand_ratio": 0.9},
        {"users": 2, "subcarriers": 4, "demand_ratio": 0.7, "channel": "cell"},
    ),
)
