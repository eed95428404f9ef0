"""Branch and bound over nodes of any kind."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from ..core.progress import Progress

Node = TypeVar("Node")

Order = Literal["best", "dive", "depth"]
"""Best bound first; the same, but following each first child down; or depth first."""


@dataclass(frozen=True, slots=True)
class Branch(Generic[Node]):
    """A part of the search space, and a proof that no solution in it is better than `bound`."""

    bound: float
    node: Node | None = None
    """None for a part that will not be searched further. Its bound still limits the tree's."""


def search_tree(
    root: Branch[Node],
    expand: Callable[[Node, float], Iterable[Branch[Node]]],
    progress: Progress,
    *,
    order: Order = "best",
    max_nodes: float = math.inf,
    proves: bool = True,
) -> float:
    """Search until the gap closes, nothing is left, or a limit is reached. Returns the bound.

    `expand(node, bound)` offers the solutions that it finds to `progress`, and returns branches,
    the most promising first, that between them hold every solution of the node that beats the
    incumbent. So it returns nothing for a node that is infeasible or solved, and `Branch(bound)`
    for one that it leaves: within the gap, out of time, or beyond its precision.

    The tree's bound is the weakest among all open and left branches. Where the branches' bounds
    are mere estimates, pass `proves=False`, and the search claims nothing.
    """
    sign = progress.sense.sign
    frontier: _Frontier[Node] = _Frontier(order)
    weakest_left = math.inf
    parent_key, branches = -math.inf, [root]
    expanded = 0
    while True:
        children: list[tuple[float, Node]] = []
        for branch in branches:
            key = max(parent_key, sign * branch.bound)
            if branch.node is None or progress.closes(sign * key):
                weakest_left = min(weakest_left, key)
            else:
                children.append((key, branch.node))
        frontier.extend(children)
        bound = sign * min(weakest_left, frontier.weakest(), sign * progress.value)
        if proves:
            progress.prove(bound)
        if not frontier or progress.done or expanded >= max_nodes:
            return bound

        expanded += 1
        parent_key, node = frontier.pop()
        if progress.closes(sign * parent_key):
            branches = [Branch(sign * parent_key)]
        else:
            progress.count("nodes")
            branches = list(expand(node, sign * parent_key))


class _Frontier(Generic[Node]):
    """The open nodes, keyed by their bounds as if the problem minimised."""

    def __init__(self, order: Order) -> None:
        self._order = order
        self._heap: list[tuple[float, int, Node]] = []
        # Each entry of the stack carries the least key at or below it.
        self._stack: list[tuple[float, float, Node]] = []
        self._newest_first = itertools.count(step=-1)

    def __bool__(self) -> bool:
        return bool(self._heap or self._stack)

    def extend(self, children: list[tuple[float, Node]]) -> None:
        stacked = {"best": 0, "dive": 1, "depth": len(children)}[self._order]
        for key, node in reversed(children[stacked:]):
            heapq.heappush(self._heap, (key, next(self._newest_first), node))
        for key, node in reversed(children[:stacked]):
            least = min(key, self._stack[-1][1]) if self._stack else key
            self._stack.append((key, least, node))

    def pop(self) -> tuple[float, Node]:
        key, _, node = self._stack.pop() if self._stack else heapq.heappop(self._heap)
        return key, node

    def weakest(self) -> float:
        return min(
            self._heap[0][0] if self._heap else math.inf,
            self._stack[-1][1] if self._stack else math.inf,
        )
