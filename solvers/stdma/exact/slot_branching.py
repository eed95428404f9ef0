"""The complete search: branch on the group of one slot.

Some slot serves a given link, and its group may as well be maximal among the links with demand
left. Each choice leaves the same problem with less demand, so pricing never meets a side
constraint. With prices y under which no group outweighs 1, a schedule that gives a slot to the
group S is at least 1 + demand·y − y(S) long, which rules out all but the heaviest groups.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.proof import UNRECORDED, Step
from ...core.tolerances import ROUNDING
from ...engines.tree import Branch, search_tree
from .diving import offer_rounded
from .group_search import GroupSearch
from .relaxation import Relaxation
from .schedule import Frame, Schedule

_REMEMBERED_BYTES = 10**8
_BYTES_PER_ENTRY = 150


@dataclass(frozen=True)
class _Choices:
    """The groups for the next slot that a search has yet to list. They can be very many."""

    fixed: Schedule
    bound: float
    prices: Floats
    groups: Bools
    search: GroupSearch
    link: int
    beyond: float
    """The bound for the groups that the search leaves out."""
    step: Step
    listed: list[tuple[Bools, Step]] = field(default_factory=list)
    """The groups so far, where the step is recorded."""


@dataclass(frozen=True)
class _Choice:
    among: _Choices
    group: Bools
    step: Step


_Node = Relaxation | _Choices | _Choice


def useful_groups(frame: Frame, relaxation: Relaxation, through: int | None = None) -> GroupSearch:
    """The search for all maximal groups that a schedule of useful length can still contain."""
    threshold = 1 + relaxation.bound - frame.longest_useful * (1 + 4 * ROUNDING) - ROUNDING
    links, prices = relaxation.links, relaxation.prices
    return GroupSearch(frame.network, links, prices, threshold, maximal=True, through=through)


def listing(groups: Iterable[Bools], prices: Floats, search: GroupSearch) -> dict[str, Any]:
    """What a certificate says of the groups that `useful_groups` has found."""
    members = [np.flatnonzero(group) for group in groups]
    return {"groups": members, "weight": prices, "threshold": search.threshold}


def branch_on_slots(frame: Frame, root: Relaxation, before_node: Callable[[], None]) -> None:
    """Search until the gap is closed or the time is up. `before_node` may work on the gap too."""
    tree = _Tree(frame)

    def expand(node: _Node, bound: float) -> Iterable[Branch[_Node]]:
        before_node()
        return [Branch(bound, node)] if frame.progress.done else tree.expand(node)

    start: Branch[_Node] = Branch(frame.rounded(root.bound), root)
    search_tree(start, expand, frame.progress, order="depth")


class _Tree:
    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._shortest: dict[bytes, tuple[float, Step]] = {}
        """The shortest start that was seen to leave each demand."""

    def expand(self, node: _Node) -> Iterator[Branch[_Node]]:
        if isinstance(node, Relaxation):
            return self._branch(node, self._frame.progress.proof.attempt())
        return self._list(node) if isinstance(node, _Choices) else self._take(node)

    def _take(self, choice: _Choice) -> Iterator[Branch[_Node]]:
        frame = self._frame
        fixed = choice.among.fixed.then(Schedule(choice.group[None], np.ones(1)))
        left = frame.left_by(fixed)
        if not left.any():
            frame.offer(fixed)
            choice.step.price(fixed.length)
        elif self._is_new(left.tobytes(), fixed.length, choice.step):
            relaxation = Relaxation(frame, fixed, choice.among.groups)
            relaxation.solve(proving=True)
            choice.step.price(bound := frame.rounded(relaxation.bound), weight=relaxation.prices)
            if frame.progress.closes(bound):
                yield Branch(bound)
            else:
                offer_rounded(frame, relaxation)
                yield from self._branch(relaxation, choice.step)

    def _is_new(self, left: bytes, length: float, step: Step) -> bool:
        """The same slots in another order leave the same demand, which is searched only once."""
        shortest, earlier = self._shortest.get(left, (np.inf, UNRECORDED))
        if shortest <= length:
            step.repeats(earlier)
            return False
        if len(self._shortest) * (len(left) + _BYTES_PER_ENTRY) < _REMEMBERED_BYTES:
            self._shortest[left] = length, step
        return True

    def _branch(self, relaxation: Relaxation, step: Step) -> Iterator[Branch[_Node]]:
        frame = self._frame
        link = self._scarcest(relaxation.links, relaxation.prices)
        search = useful_groups(frame, relaxation, link)
        yield Branch(beyond := frame.longest_useful + 1)
        fixed, groups = relaxation.fixed, relaxation.best_groups()
        yield from self._list(
            _Choices(fixed, relaxation.bound, relaxation.prices, groups, search, link, beyond, step)
        )

    def _scarcest(self, links: Ints, prices: Floats) -> int:
        """A link that is likely to be in few groups: one with a price and many conflicts."""
        conflicts = self._frame.network.conflict[links][:, links].sum(axis=1)
        return int(links[np.lexsort((prices[links], conflicts, prices[links] > 0))[-1]])

    def _list(self, choices: _Choices) -> Iterator[Branch[_Node]]:
        groups = choices.search.step(self._frame.progress.budget.remaining_s)
        weights = groups @ choices.prices
        for index in np.argsort(-weights, kind="stable"):
            bound = self._frame.rounded(choices.bound + 1 - float(weights[index]))
            step = self._frame.progress.proof.step() if choices.step else UNRECORDED
            step.price(bound, weight=choices.prices)
            if choices.step:
                choices.listed.append((groups[index].copy(), step))
            yield Branch(bound, _Choice(choices, groups[index], step))
        if not choices.search.finished:
            yield Branch(self._frame.rounded(choices.bound), choices)
        elif choices.step:
            fields = listing([group for group, _ in choices.listed], choices.prices, choices.search)
            steps = [step for _, step in choices.listed]
            choices.step.join("slot", steps, choices.beyond, link=choices.link, **fields)
