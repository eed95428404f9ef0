"""Branch and price over seatings. In a wide band it takes turns with searches of small parts."""

import math

from ...core.progress import Progress
from ...core.proof import UNRECORDED
from ...engines.stall import Stall
from ...engines.tree import Branch, search_tree
from .incumbent import Incumbent
from .reseating import reseat
from .tree import Node, Tree

_FIRST_EFFORT = 10
_MOST_ROWS = 2000
"""Of the master, whose basis inverse is dense."""
_WIDE_BAND = 28
"""Subcarriers. With fewer, the tree finds the optimum as soon as a part of it would."""
_FIRST_TURN, _TURN_GROWTH = 2, 5
"""The node before which parts are first searched, and the factor between such nodes."""
_DIVE_NODES = 16
_SUBCARRIERS_PER_PART_OF_PATIENCE = 4


def search(incumbent: Incumbent, progress: Progress, max_nodes: float = math.inf) -> None:
    """Improve on a first solution until the gap closes. With equal rates, it proves nothing."""
    incumbent.anneal(_FIRST_EFFORT)
    model = incumbent.model
    subcarriers, users = model.noise_w.shape
    while not progress.done:
        if subcarriers + 2 * users > _MOST_ROWS:
            progress.message = f"no search, since subcarriers + 2·users exceeds {_MOST_ROWS}"
            return
        tree, nodes_left = Tree(incumbent, progress), max_nodes - progress.counters.get("nodes", 0)
        if subcarriers >= _WIDE_BAND and not model.equal_rates:
            _search_wide_band(tree, incumbent, progress, nodes_left)
        else:
            proves = not model.equal_rates
            search_tree(
                tree.root(),
                tree.expand,
                progress,
                order="dive",
                max_nodes=nodes_left,
                proves=proves,
            )
        if not tree.stale:
            return


def _search_wide_band(
    tree: Tree, incumbent: Incumbent, progress: Progress, max_nodes: float
) -> None:
    """The tree serves the bound alone. Ever more rarely, a short dive and reseating take a turn."""
    expanded, next_turn = 0, _FIRST_TURN

    def expand(node: Node, bound_w: float) -> list[Branch[Node]]:
        nonlocal expanded, next_turn
        if (expanded := expanded + 1) >= next_turn:
            next_turn *= _TURN_GROWTH
            start = Branch(bound_w, node._replace(step=UNRECORDED))
            search_tree(
                start, tree.expand, progress, order="depth", max_nodes=_DIVE_NODES, proves=False
            )
            stall = Stall(len(tree.leaning) // _SUBCARRIERS_PER_PART_OF_PATIENCE)
            while not progress.done and not stall.stalled(-progress.value, -progress.bound):
                reseat(incumbent, tree.leaning, progress)
        return tree.expand(node, bound_w)

    tree.prove_roughly()
    search_tree(tree.root(), expand, progress, max_nodes=max_nodes)
