"""Where a solver records its prices and branches, from which a certificate is made.

The solver says what it believes each step to prove. That only chooses what the certificate keeps.
"""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .certificate import FORMAT, LARGEST_PRICE, MAX_DEPTH, MAX_NODES, MAX_NUMBERS, reaches
from .result import Certificate, Sense
from .tolerances import CERTIFIED

_COMPLETE = 0.9 * CERTIFIED
"""The rest of the tolerance is for the verifier's own rounding."""

_Fields = dict[str, Any]
_encode = json.JSONEncoder(
    separators=(",", ":"), default=lambda value: value.tolist(), check_circular=False
).encode


class Step:
    """A region of the search: its best prices, and perhaps a branch. Fields are its verifier's.

    One that belongs to no proof is false and records nothing, so solvers need not ask.
    """

    __slots__ = ("_below", "_branch", "_key", "_nodes", "_parts", "_proof", "_rest")

    def __init__(self, proof: "Proof | None") -> None:
        self._proof = proof
        # Keys are bounds as if the problem minimised.
        self._key, self._nodes = -math.inf, [{}]
        self._branch: _Fields | None = None
        self._parts: Sequence[Step] = ()
        self._rest = math.inf
        self._below: float | None = -math.inf
        """What the parts prove; None until that has been worked out."""

    def __bool__(self) -> bool:
        return self._proof is not None

    def price(self, bound: float, /, **prices: Any) -> None:
        """Keep these prices, if their bound is the region's best so far."""
        if self._proof and self._proof.sign * bound > self._key:
            self._key, self._nodes = self._proof.sign * bound, [self._proof.kept(prices)]

    def split(
        self, kind: str, parts: int = 2, rest: float | None = None, **fields: Any
    ) -> list["Step"]:
        """Branch into new steps. `rest` is the bound for whatever they leave out."""
        if not self._proof:
            return [UNRECORDED] * parts
        steps = [self._proof.step() for _ in range(parts)]
        self.join(kind, steps, rest, **fields)
        return steps

    def join(self, kind: str, parts: Sequence["Step"], rest: float | None, **fields: Any) -> None:
        """As `split`, for parts that were listed bit by bit."""
        if self._proof:
            self._branch, self._parts = self._proof.kept({"branch": kind} | fields), parts
            self._rest = math.inf if rest is None else self._proof.sign * rest
            self._below = None

    def repeats(self, other: "Step") -> None:
        """Whatever proves another step proves this one."""
        if self._proof:
            self._parts, self._below = [other], None

    def graft(self, kind: str, part: "Proof", rest: float, **fields: Any) -> None:
        """A branch with one part, if that has its own proof that it is empty."""
        if self._proof and (found := part.pruned(math.inf))[0] == math.inf:
            self._key = self._proof.sign * rest
            self._nodes = [self._proof.kept({"branch": kind} | fields), *found[1]]

    def reach(self) -> float:
        """The key that the step and its descendants prove. Call it only after the search."""
        waiting: list[Step] = [self]
        while self._below is None:
            step = waiting[-1]
            if open_parts := [part for part in step._parts if part._below is None]:
                waiting += open_parts
            else:
                waiting.pop()._below = min([step._rest, *map(Step.reach, step._parts)])
        return max(self._key, self._below)

    def pruned(self, enough: float) -> tuple[float, list[_Fields]]:
        """The key that it proves, up to `enough`, and the fewest nodes that prove it."""
        goal, nodes, waiting = min(self.reach(), enough), [], [(self, 0)]
        while waiting:
            step, depth = waiting.pop()
            if step._key >= goal:
                nodes += step._nodes
            else:
                nodes += [step._branch] if step._branch else []
                waiting += [(part, depth + 1) for part in reversed(step._parts)]
            if len(nodes) > MAX_NODES or depth + len(step._nodes) > MAX_DEPTH:
                trunk = self._trunk()
                return self.pruned(trunk) if trunk < goal else (-math.inf, [{}])
        return goal, nodes

    def _trunk(self) -> float:
        """The key that is proven before the tree first forks."""
        step, best, rest = self, self._key, math.inf
        while len(step._parts) == 1:
            step, rest = step._parts[0], min(rest, step._rest)
            best = max(best, min(rest, step._key))
        return best


UNRECORDED = Step(None)


class Proof:
    """All attempts of one solve to bound the whole instance. It is false unless it records."""

    def __init__(self, sense: Sense, *, recording: bool) -> None:
        self.sign, self._recording = sense.sign, recording
        self.clear()

    def __bool__(self) -> bool:
        return self._recording

    def clear(self) -> None:
        self._attempts: list[Step] = []
        self._room = MAX_NUMBERS
        self.root = self.attempt()
        """For prices that need no branch."""

    def attempt(self) -> Step:
        """A further step for the whole instance, from which a tree may grow."""
        if step := self.step():
            self._attempts.append(step)
        return step

    def step(self) -> Step:
        """Once the room is used up, the search goes on without a record."""
        if not self._recording or self._room <= 0:
            return UNRECORDED
        self._room -= MAX_NUMBERS // MAX_NODES
        return Step(self)

    def kept(self, fields: _Fields) -> _Fields:
        """A copy that later changes to the arrays cannot reach. Zeros need not be written."""
        kept = {}
        for name, value in fields.items():
            if not isinstance(value, np.ndarray):
                kept[name] = value
            elif value.dtype.kind != "f":
                kept[name] = value.copy()
            elif value.any():
                kept[name] = np.maximum(np.minimum(value, LARGEST_PRICE), -LARGEST_PRICE)
                self._room -= value.size
        return kept

    def pruned(self, enough: float) -> tuple[float, list[_Fields]]:
        """The shortest of the attempts that prove most."""
        attempts = [step.pruned(enough) for step in self._attempts if step.reach() > -math.inf]
        return max(
            attempts, key=lambda found: (found[0], -len(found[1])), default=(-math.inf, [{}])
        )

    def certificate(self, problem: str, bound: float) -> Certificate:
        """For as much of `bound` as the record proves."""
        key, nodes = self.pruned(self.sign * bound)
        document = {"format": FORMAT, "problem": problem, "nodes": nodes}
        proven = float(self.sign * key)
        return Certificate(_encode(document), proven, reaches(proven, bound, self.sign, _COMPLETE))


NO_PROOF = Proof(Sense.MINIMISE, recording=False)
