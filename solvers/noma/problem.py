"""The parts and methods of `noma`."""

from typing import TYPE_CHECKING

from ..core.problem import Algorithm, Metric, Problem, method
from ..core.result import Sense
from .checker import check, power_without_slack_w
from .instance import Instance
from .outage import measure
from .paper.metrics import drawn_outage, seats
from .scenario import Scenario
from .solution import Solution
from .verifier import Verifier

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@method("exact", "Branch and price on who shares each subcarrier", version=2, certifies=True)
def _exact() -> Algorithm:
    from .exact.exact import solve

    return Algorithm(solve, complete=True)


@method("greedy", "A matching, then a short annealing with water-filled rates")
def _greedy() -> Algorithm:
    from .exact.greedy import Options, solve

    return Algorithm(solve, Options)


@method("bnb", "The paper's Algorithm 1: boxes, convex envelopes and a penalty", version=2)
def _bnb() -> Algorithm:
    from .paper.bnb import Options, solve

    return Algorithm(solve, Options, complete=True)


@method("dc", "The paper's Algorithm 2: difference-of-convex steps, then rounding", version=2)
def _dc() -> Algorithm:
    from .paper.dc import Options, solve

    return Algorithm(solve, Options)


@method("random_pairing", "The paper's baseline 2: random pairs with their best rates")
def _random_pairing() -> Algorithm:
    from .paper.random_pairing import solve

    return Algorithm(solve)


@method("equal_rate", "The paper's baseline 3: the best pairs for evenly split demands", version=2)
def _equal_rate() -> Algorithm:
    from .paper.equal_rate import Options, solve

    return Algorithm(solve, Options)


@method("general", "A compact convex model in SCIP; needs the extra scip")
def _general() -> Algorithm:
    from .general import solve

    return Algorithm(solve, complete=True)


def _picture(figure: "Figure", instance: Instance, solution: Solution) -> None:
    from .picture import draw

    draw(figure, instance, solution)


PROBLEM = Problem(
    name=Instance.problem,
    summary="Downlink multicarrier NOMA with imperfect channel knowledge, least total power",
    sense=Sense.MINIMISE,
    instance=Instance,
    solution=Solution,
    scenario=Scenario,
    check=check,
    verifier=Verifier,
    measure=measure,
    metrics=("outage", "required_outage", "outage_ratio"),
    optional_metrics=(
        Metric("drawn_outage", ("user_outage", "allowed_outage"), drawn_outage),
        Metric(
            "seats",
            ("subcarrier", "user", "threshold", "rate_bps_hz", "power_dbm", "cancels"),
            seats,
        ),
    ),
    without_slack=power_without_slack_w,
    picture=_picture,
    methods=(_exact, _greedy, _bnb, _dc, _random_pairing, _equal_rate, _general),
    examples=({"users": 6, "subcarriers": 4},),
)
