"""The parts and methods of `ofdma_qos`."""

from ..core.problem import Method, Problem
from ..core.result import Sense
from .checker import check, measure
from .instance import Instance
from .scenario import Scenario
from .solution import Solution

PROBLEM = Problem(
    name=Instance.problem,
    summary="OFDMA with discrete modes and retransmissions, least power or energy",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    methods=(
        Method("exact", "Stabilised branch and price, with rounding and reduced-cost fixing"),
        Method("greedy", "Users bid for subchannels; the prices are rounded, then matched anew"),
        Method("enumerate", "The paper's enumeration of all allocations, for small instances"),
        Method("bab", "The paper's branch and bound on the compact model, with its recovery"),
        Method("bap", "The paper's branch and price on the set partitioning model"),
        Method("ip", "The compact model, solved by a back end of OR-Tools"),
    ),
    examples=(
        {"traffic_scale": 8},
        {"users": 2, "subchannels": 4, "protocol": "harq", "objective": "energy"},
    ),
    measure=measure,
)
