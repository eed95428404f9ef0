"""From the tree that a pass has recorded to the steps of a proof."""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.certificate import MAX_NODES, MAX_NUMBERS
from ...core.proof import Step
from .search import Record


def new_record(wanted: bool) -> Record:
    """Its memory is taken only as it fills. The proof keeps two steps for itself."""
    return Record(np.empty((wanted * (MAX_NODES - 2), 7)), np.empty(wanted * MAX_NUMBERS, np.int16))


def add_tree(root: Step, nodes: Floats, points: np.ndarray, links: Ints, one_is_full: bool) -> None:
    """`links` are the instance's numbers of the network's links."""
    rows, ends = nodes.tolist(), [0, *nodes[:, -1].astype(np.int64).tolist()]
    children: list[list[int]] = [[] for _ in rows]
    ancestors: list[int] = []
    for number, (depth, *_) in enumerate(rows):
        del ancestors[int(depth) :]
        if ancestors:
            children[ancestors[-1]].append(number)
        ancestors.append(number)

    steps = {0: root}
    for number, (*_, bound, _) in enumerate(rows):
        step = steps.pop(number)
        if not math.isnan(bound):
            step.price(bound, points=points[ends[number] : ends[number + 1]])
            continue
        parts = sorted(
            children[number], key=lambda child: (rows[child][1], rows[child][2], rows[child][4])
        )
        if one_is_full and not number:
            made = step.split("full", len(parts))
        else:
            link, levels = int(links[int(rows[parts[0]][1])]), [rows[child][3] for child in parts]
            made = step.split(
                "level", len(parts), link=link, inner=len(parts) - 2, levels=levels[1:-1]
            )
        steps |= zip(parts, made, strict=True)
