"""The LP relaxation of the compact model, under changing bounds on its variables."""

import dataclasses
import math

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...engines.lp import LinearProgram, LpSolution
from ..exact.model import Model
from .compact import DEAREST, SCALED_BOUND, compact_model, scaled_costs


class Relaxation:
    """One warm-started LP, whose costs are scaled anew when a branch's bound outgrows them."""

    def __init__(self, model: Model, progress: Progress) -> None:
        self._model, self._progress = model, progress
        self._scale = model.alone.bound / SCALED_BOUND
        self._compact = compact_model(model, self._scale)
        self._program = LinearProgram.relaxation(self._compact)
        self._solution: LpSolution | None = None
        self._variables = np.arange(model.menu.cost.size)

    def point(self, lower: Floats, upper: Floats) -> Floats | None:
        """An optimum, unless there is none or the time is up."""
        self._program.set_bounds(self._variables, lower, upper)
        self._solution = self._program.solve(self._progress.budget.remaining_s)
        self._progress.count("iterations")
        return None if self._solution is None else self._solution.x

    def solve(self, lower: Floats, upper: Floats) -> tuple[float, Floats | None]:
        """A bound from the duals, which does not rest on the LP's tolerances, and an optimum."""
        while True:
            with self._progress.phase("relaxation"):
                x = self.point(lower, upper)
            if self._solution is None:
                return (math.inf if self._program.infeasible else 0.0), None
            within = dataclasses.replace(self._compact, lower=lower, upper=upper)
            bound = self._scale * within.dual_bound(self._solution.duals)
            if bound < DEAREST * self._scale / 2 or self._progress.closes(bound):
                return bound, x
            self._scale = bound / SCALED_BOUND
            cost = scaled_costs(self._model, self._scale)
            self._compact = dataclasses.replace(self._compact, cost=cost)
            self._program.set_costs(self._variables, cost)
