"""One instance or one solution, drawn by its problem."""

from ....inputs.errors import InputError
from ....solvers.own.instance import problem_of
from ...spec.exhibits import FigureSpec
from ...store.views import Results
from ..rows.stored_row import describe, describe_instance, recall
from ..statistics.studies import Study
from .chart import NothingToDraw, Picture
from .traces import traced_rows


def make_picture(results: Results, study: Study, spec: FigureSpec) -> Picture:
    """Of the instance that a figure of bounds would show, and of its best selected solution."""
    if not (rows := [r for r in traced_rows(results, study, spec.instance) if r["solution"]]):
        raise NothingToDraw("a solution")
    row = min(rows, key=lambda row: study.sense.sign * row["objective"])
    instance, solution = recall(results, row)
    problem = problem_of(instance)
    if spec.kind == "solution":
        return Picture(
            lambda figure: problem.picture(figure, instance, solution),
            "The best solution",
            f"Found by {describe(results, row)}.",
            (spec.width_in, spec.height_in or spec.width_in / 2),
        )
    if (draw := problem.instance_picture) is None:
        raise InputError(f"{problem.name} has no picture of an instance")
    return Picture(
        lambda figure: draw(figure, instance),
        "An instance",
        f"It is {describe_instance(results, row)}.",
        (spec.width_in, spec.height_in or spec.width_in),
    )
