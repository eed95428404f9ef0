"""What six of the paper's methods share: column generation alone, or at each node of a tree."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from ..exact.schedule import Frame, Schedule
from .restricted_master import Limits, Pricers, RestrictedMaster


class BranchAndPrice:
    """Every master solution is offered, rounded up if slots are whole."""

    def __init__(
        self, frame: Frame, pricers: Pricers, start: Schedule, max_iterations: int | None = None
    ) -> None:
        frame.offer(start)
        self._frame = frame
        self._master = RestrictedMaster(frame, pricers, start)
        self._proves = pricers.search is not None
        # The column of the last iteration counts only once the master is solved again.
        self._max_rounds = None if max_iterations is None else max_iterations + 1
        self._root = Limits(frame.demand, np.full(frame.demand.size, np.inf))

    def solve_root(self) -> None:
        self._relax(self._root)

    def search(self, *, on_links: bool, max_branchings: float = math.inf) -> None:
        """Branch on a link's airtime if `on_links` and one is fractional, else on a column's."""
        progress = self._frame.progress
        if not self._frame.integer:
            self.solve_root()
            return

        def expand(limits: Limits, _: float) -> list[Branch[Limits]]:
            schedule, bound = self._relax(limits)
            if schedule is None or progress.closes(bound):
                return [Branch(bound)]
            children = _split_link(limits, schedule) if on_links else []
            children = children or _split_column(limits, schedule)
            if not children or progress.counters.get("branchings", 0) >= max_branchings:
                return [Branch(bound)]
            progress.count("branchings")
            return [Branch(bound, child) for child in children if self._is_possible(child)]

        search_tree(Branch(0.0, self._root), expand, progress, order="dive", proves=self._proves)

    def _relax(self, limits: Limits) -> tuple[Schedule | None, float]:
        """The last master solution, and the node's bound: an estimate if pricing is heuristic."""
        frame, progress = self._frame, self._frame.progress
        schedule, length, bound = None, 0.0, 0.0
        for schedule, length, proven in islice(self._master.rounds(limits), self._max_rounds):  # noqa: B007
            frame.offer(schedule)
            bound = frame.rounded(max(proven, 0.0))
            if self._proves and limits is self._root:
                progress.prove(bound)
            progress.mark()
            if progress.closes(bound):
                break
        return schedule, bound if self._proves else math.ceil(length - INTEGRALITY)

    def _is_possible(self, limits: Limits) -> bool:
        """Whether the airtimes that are forced on links and columns stay within the links' most."""
        least = np.array([least for least, _ in limits.columns.values()])
        forced = least @ self._master.groups(list(limits.columns))
        return bool((np.maximum(forced, limits.least) <= limits.most).all())


def _split_link(limits: Limits, schedule: Schedule) -> list[Limits]:
    """The paper's rule, (10) and (11), on the most fractional link."""
    served = schedule.served
    distance = np.where(served > limits.least, np.abs(served - np.round(served)), 0.0)
    link = distance.argmax()
    if distance[link] <= INTEGRALITY:
        return []
    least, most = limits.least.copy(), limits.most.copy()
    least[link], most[link] = math.ceil(served[link]), math.floor(served[link])
    return [replace(limits, least=least), replace(limits, most=most)]


def _split_column(limits: Limits, schedule: Schedule) -> list[Limits]:
    """The conventional rule, (8) and (9), on the column that is nearest to its next slot."""
    fraction = schedule.airtime - np.floor(schedule.airtime + INTEGRALITY)
    column = int(fraction.argmax())
    if fraction[column] <= INTEGRALITY:
        return []
    least, most = limits.columns.get(column, (0.0, math.inf))
    below = math.floor(schedule.airtime[column])
    halves = ((below + 1.0, most), (least, float(below)))
    return [replace(limits, columns={**limits.columns, column: half}) for half in halves]
