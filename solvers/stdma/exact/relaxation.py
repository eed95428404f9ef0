"""The shortest schedule with fractional airtimes, by column generation on the in-kernel simplex.

For weights y ≥ 0 under which no group weighs more than θ, every slot serves at most θ of the
weighted demand. So no schedule is shorter than demand·y/θ, however y was found (Farley's bound).
"""

import math
from collections.abc import Iterator

import numpy as np

from ....channel.arrays import Bools
from ...core.tolerances import ROUNDING
from ...engines.simplex import AT_LEAST, keep_columns, new_simplex, optimise
from ...engines.tolerances import FINEST_REDUCED_COST
from ..network import restrict
from .filling import new_filling
from .group_search import GroupSearch
from .local_pricing import add_groups, improve_groups
from .schedule import Frame, Schedule

_IMPROVING = 1 + 3 * FINEST_REDUCED_COST
"""Above what the simplex takes for optimal, and below the smallest gap."""
_LARGEST_RHS = 128.0
"""Large enough that the simplex's absolute perturbations stay below the smallest gap."""
_COLUMNS_PER_LINK = 6
_INHERITED_PER_LINK = 3
_TRIES = 4
_LEAST_PIVOTS, _MOST_PIVOTS_PER_LINK = 64, 50
_PIVOT_WORK, _SEED_WORK = 2 * 10**8, 2 * 10**7
"""Over the square of the links: the pivots and the seeds between two looks at the clock."""


class Relaxation:
    """The LP for the demand that a partial schedule leaves. Its rows are the links that have any.

    What it takes and gives is numbered as the frame's links are.
    """

    def __init__(self, frame: Frame, fixed: Schedule, groups: Bools) -> None:
        self.fixed = fixed
        self.demand = frame.left_by(fixed)
        self.links = np.flatnonzero(self.demand)
        self.length = math.inf
        """With the fixed part, over the groups found so far. It is no bound."""
        self.bound = fixed.length
        """No schedule that starts with the fixed part is shorter."""
        self.prices = np.zeros(self.demand.size)
        """The weights that prove `bound`. No group weighs more than 1."""

        size = self.links.size
        self._frame = frame
        self._network = restrict(frame.network, self.links)
        self._filling = new_filling(self._network)
        self._unit = 2.0 ** math.ceil(math.log2(self.demand.max() / _LARGEST_RHS))
        room = _COLUMNS_PER_LINK * size
        # A dummy at the cost 1 is a link on its own, and a slack is an empty group.
        rhs = self.demand[self.links] / self._unit
        self._simplex = new_simplex(rhs, np.full(size, AT_LEAST), 1.0, room, room * size)
        self._groups = np.zeros((2 * size + room, size), np.bool_)
        np.fill_diagonal(self._groups[size:], True)
        self._add(groups[: _INHERITED_PER_LINK * size].take(self.links, axis=1))

    def rounds(self, *, proving: bool) -> Iterator[None]:
        """Generate columns, yielding after each solve of the master.

        It ends when local search finds no more. With `proving` it goes on until the LP is solved
        or `bound` closes the gap. The master is solved once even if the time is up.
        """
        progress, simplex = self._frame.progress, self._simplex
        while True:
            with progress.phase("master"):
                self._optimise()
            progress.count("iterations")
            yield
            if progress.budget.expired:
                return
            with progress.phase("pricing"):
                groups = self._improved(self._groups[simplex.basis])
                if proving and not len(groups):
                    groups = self._improved(self._search())
            if not len(groups) or progress.closes(self._frame.rounded(self.bound)):
                return
            progress.count("columns", len(groups))
            self._add(groups)

    def solve(self, *, proving: bool) -> None:
        for _ in self.rounds(proving=proving):
            pass

    def schedule(self) -> Schedule:
        """The master's solution, without the fixed part."""
        basis, weight = self._simplex.basis, self._simplex.weight
        used = (basis >= self.links.size) & (weight > 0)
        return Schedule(self._widened(self._groups[basis[used]]), self._unit * weight[used])

    def best_groups(self) -> Bools:
        """The known groups of several links, by rising reduced cost."""
        groups = self._groups[2 * self.links.size : self._simplex.counts[0]]
        return self._widened(groups[np.argsort(-(groups @ self._simplex.duals), kind="stable")])

    def _optimise(self) -> None:
        size, simplex = self.links.size, self._simplex
        pivots = max(_LEAST_PIVOTS, _PIVOT_WORK // size**2)
        for _ in range(0, _MOST_PIVOTS_PER_LINK * size, pivots):
            before = simplex.counts[1]
            self.length = self.fixed.length + self._unit * optimise(simplex, pivots)
            if 0 <= simplex.counts[1] - before < pivots or self._frame.progress.budget.expired:
                return

    def _improved(self, seeds: Bools) -> Bools:
        duals, found = self._simplex.duals, np.zeros_like(seeds)
        if not duals.any():
            return found[:0]
        ranking = np.lexsort((-self._simplex.rhs, -duals))
        count, step = 0, 1 + _SEED_WORK // duals.size**2
        for first in range(0, len(seeds), step):
            left_s = float(self._frame.progress.budget.remaining_s)
            if first and not left_s:
                break
            some, room = seeds[first : first + step], found[count:]
            count += improve_groups(
                self._network, self._filling, duals, ranking, some, _TRIES, _IMPROVING, left_s, room
            )
        return found[:count]

    def _search(self) -> Bools:
        """Some improving groups. If the search for them finishes, it proves a bound."""
        duals = self._simplex.duals
        worth = float(self.demand[self.links] @ duals)
        # Groups too light to keep the bound from closing the gap need not be found.
        enough = self._frame.longest_useful * (1 + 4 * ROUNDING) - self.fixed.length
        threshold = max(_IMPROVING, worth / enough) if enough > 0 else _IMPROVING
        search = GroupSearch(self._network, np.flatnonzero(duals), duals, threshold)
        self._frame.progress.count("searches")
        groups = self._groups[:0]
        for found in search.steps(self._frame.progress.budget):
            # A search starts from nothing each time, so it pays to wait for many groups.
            if len(groups := np.concatenate([groups, found])) >= self.links.size:
                break
        weights = groups @ duals
        heaviest = weights.max(initial=threshold)
        if search.finished and self.fixed.length + worth / heaviest > self.bound:
            self.bound = self.fixed.length + worth / heaviest
            self.prices[self.links] = duals / heaviest
        return groups[np.argsort(-weights, kind="stable")[: self.links.size]]

    def _add(self, groups: Bools) -> None:
        held = int(self._simplex.counts[0])
        if held + len(groups) > len(self._groups):
            weights = self._groups[:held] @ self._simplex.duals
            keep = np.zeros(held, np.bool_)
            heaviest = np.argsort(-weights, kind="stable")
            keep[heaviest[: _INHERITED_PER_LINK * self.links.size]] = True
            held = keep_columns(self._simplex, keep)
            self._groups[:held] = self._groups[: keep.size][keep]
        self._groups[held : held + len(groups)] = groups
        add_groups(self._simplex, groups)

    def _widened(self, groups: Bools) -> Bools:
        wide = np.zeros((len(groups), self.demand.size), np.bool_)
        wide[:, self.links] = groups
        return wide
