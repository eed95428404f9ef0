"""The format of a certificate, and the one walk of its tree that all verifiers share.

A certificate lists the nodes of a tree, each before its descendants. A node with the key `branch`
names a way to divide its region, and any other is a leaf, with prices. The verifier makes the parts
of each branch itself and takes the next subtree for each, so the leaves cannot leave a hole. It
computes each leaf's bound itself too. The weakest of them holds for the whole instance.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from .tolerances import CERTIFIED

FORMAT = 1
MAX_NODES, MAX_DEPTH = 200_000, 2000
MAX_NUMBERS = 10_000_000
"""In all nodes that a solver records, and in the table that a verifier makes of a list of sets."""
LARGEST_PRICE = 1e250
"""Sums of prices then cannot overflow."""

Region = TypeVar("Region")


class Refusal(Exception):
    """A certificate is malformed, or is not one for this instance."""


class Node:
    """Gives the fields of a node, once they are known to have the form that is asked for."""

    def __init__(self, fields: Any) -> None:
        if not isinstance(fields, Mapping):
            raise Refusal("is no object")
        self._fields = fields

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def choice(self, name: str, *choices: Any) -> Any:
        if (value := self._fields.get(name)) not in choices:
            raise Refusal(f"{name} must be one of {', '.join(map(str, choices))}")
        return value

    def numbers(self, name: str, *shape: int) -> Floats:
        """Zeros, if the field is left out."""
        try:
            values = np.array(self._fields[name], np.float64) if name in self else np.zeros(shape)
        except (TypeError, ValueError, OverflowError):
            raise Refusal(f"{name} must be numbers") from None
        if values.shape != shape:
            raise Refusal(f"{name} has the shape {values.shape}, and the instance needs {shape}")
        if not (np.abs(values) <= LARGEST_PRICE).all():
            raise Refusal(f"{name} must be finite, and at most {LARGEST_PRICE:g} in size")
        return values

    def prices(self, name: str, *shape: int) -> Floats:
        """As `numbers`, with 0 in place of any that is negative."""
        return np.maximum(self.numbers(name, *shape), 0.0)

    def index(self, name: str, size: int) -> int:
        return int(_indices(name, [self._fields.get(name)], size)[0])

    def indices(self, name: str, size: int) -> Ints:
        """None at all, if the field is left out."""
        return _indices(name, self._fields.get(name, []), size)

    def sets(self, name: str, size: int) -> Bools:
        """Lists of indices, as a table with a row for each."""
        lists = self._fields.get(name)
        if not isinstance(lists, list) or len(lists) * size > MAX_NUMBERS:
            raise Refusal(f"{name} must be a list of at most {MAX_NUMBERS // max(size, 1):,} lists")
        table = np.zeros((len(lists), size), np.bool_)
        for row, members in zip(table, lists, strict=True):
            row[_indices(name, members, size)] = True
        return table


def _indices(name: str, values: Any, size: int) -> Ints:
    if not isinstance(values, list) or not all(type(v) is int and 0 <= v < size for v in values):
        raise Refusal(f"{name} takes whole numbers from 0 to {size - 1}")
    return np.array(values, np.int64)


class Verifier(Protocol[Region]):
    """A problem's theorem, for one instance. A region is a set of solutions.

    Bounds are in the objective's unit. One that is infinitely bad says that a region is empty.
    """

    sign: float
    """1 if the objective is minimised, and −1 if it is maximised."""

    def root(self) -> Region: ...

    def bound(self, region: Region, leaf: Node, /) -> float:
        """No solution in the region is better, whatever the leaf holds."""
        ...

    def split(self, region: Region, branch: Node, /) -> tuple[Sequence[Region], float]:
        """The parts, and a bound for the rest: the region's best solution is in one of them."""
        ...


def proven_bound(verifier: Verifier[Any], problem: str, certificate: Any) -> float:
    """What a certificate proves: infinitely bad for `infeasible`, infinitely good for nothing."""
    nodes, sign = _nodes(problem, certificate), verifier.sign
    waiting, weakest = [(verifier.root(), 0)], math.inf
    for number, fields in enumerate(nodes):
        try:
            if not waiting:
                raise Refusal("lies beyond the end of the tree")
            node, (region, depth) = Node(fields), waiting.pop()
            if depth > MAX_DEPTH:
                raise Refusal(f"lies deeper than the limit of {MAX_DEPTH:,}")
            with np.errstate(all="ignore"):
                if "branch" in node:
                    parts, bound = verifier.split(region, node)
                else:
                    parts, bound = (), verifier.bound(region, node)
        except (Refusal, OverflowError, RecursionError) as cause:
            raise Refusal(f"node {number}: {cause}") from None
        waiting += [(part, depth + 1) for part in reversed(parts)]
        weakest = -math.inf if math.isnan(bound) else min(weakest, sign * bound)
        if len(waiting) >= len(nodes) - number:
            raise Refusal(f"node {number}: the nodes that follow are too few to cover every part")
    return float(sign * weakest)


def reaches(proven: float, stated: float, sign: float, tolerance: float = CERTIFIED) -> bool:
    """Whether one bound is as strong as another, to a relative tolerance."""
    return (
        sign * proven >= sign * stated or abs(stated - proven) <= tolerance * abs(proven) < math.inf
    )


def _nodes(problem: str, certificate: Any) -> list[Any]:
    if not isinstance(certificate, Mapping) or not {"format", "nodes"} <= certificate.keys():
        raise Refusal("is no certificate, which has the keys format, problem and nodes")
    if certificate["format"] != FORMAT:
        raise Refusal(f"its format is not {FORMAT}; a newer one needs a newer wavebound")
    if certificate.get("problem") != problem:
        raise Refusal(f"is not a certificate for the problem {problem}")
    nodes = certificate["nodes"]
    if not isinstance(nodes, list) or not 0 < len(nodes) <= MAX_NODES:
        raise Refusal(f"nodes must be a list of 1 to {MAX_NODES:,}")
    return nodes
