"""Graphs whose colouring is a schedule: a vertex is a link, an edge a conflict, a colour a slot.

Each has `vertex_count`, and `draw(streams)`, which gives the adjacency matrix and the demands.
"""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from ...channel.arrays import Bools, Floats
from ...channel.streams import Streams
from ...inputs.data_file import NamedFile
from ...inputs.errors import InputError, in_file
from ...inputs.limits import check_shape
from ...inputs.parameters import Parameters, chosen_by_name
from ..core.scenario import Size

_MOST_DIGITS = 15


class Mycielski(Parameters):
    """DIMACS's `myciel<order>`: free of triangles, yet it needs `order` + 1 colours."""

    model: Literal["mycielski"] = "mycielski"
    order: Annotated[int, Field(ge=1, le=12)] = 3

    @property
    def vertex_count(self) -> int:
        return 3 * 2 ** (self.order - 1) - 1

    def draw(self, streams: Streams) -> tuple[Bools, Floats]:
        adjacent = ~np.eye(2, dtype=np.bool_)
        for _ in range(self.order - 1):
            # Each vertex gets a twin with the same neighbours, and one new vertex joins the twins.
            size = len(adjacent)
            adjacent = np.pad(np.kron([[True, True], [True, False]], adjacent), (0, 1))
            adjacent[size:-1, -1] = adjacent[-1, size:-1] = True
        return adjacent.astype(np.bool_), np.ones(self.vertex_count)


class Queen(Parameters):
    """DIMACS's `queen<size>_<size>`: the squares of a board, joined by a queen's moves."""

    model: Literal["queen"] = "queen"
    size: Size = 5

    @property
    def vertex_count(self) -> int:
        return self.size**2

    def draw(self, streams: Streams) -> tuple[Bools, Floats]:
        row, column = np.divmod(np.arange(self.vertex_count), self.size)
        down, across = np.abs(row[:, None] - row), np.abs(column[:, None] - column)
        moves = (down == 0) | (across == 0) | (down == across)
        return moves & (down + across > 0), np.ones(self.vertex_count)


class Geometric(Parameters):
    """Points uniform in the unit square, joined where they are at most `reach` apart."""

    model: Literal["geometric"] = "geometric"
    vertices: Size = 60
    reach: PositiveFloat = 0.25

    @property
    def vertex_count(self) -> int:
        return self.vertices

    def draw(self, streams: Streams) -> tuple[Bools, Floats]:
        x, y = streams.per_drop("vertices").random((self.vertices, 2)).T
        adjacent = np.hypot(x[:, None] - x, y[:, None] - y) <= self.reach
        np.fill_diagonal(adjacent, False)
        return adjacent, np.ones(self.vertices)


class Dimacs(Parameters):
    """A DIMACS `.col` file: lines `p edge VERTICES EDGES`, `e U V` and `n VERTEX DEMAND`.

    Loops and edge weights, which belong to bandwidth colouring, are ignored.
    """

    model: Literal["dimacs"] = "dimacs"
    file: NamedFile

    @model_validator(mode="after")
    def _check_file(self) -> Self:
        self._read()
        return self

    @property
    def vertex_count(self) -> int:
        return self._read()[1].size

    def draw(self, streams: Streams) -> tuple[Bools, Floats]:
        return self._read()

    def _read(self) -> tuple[Bools, Floats]:
        with in_file(self.file.name):
            return _read_dimacs(self.file.content.decode("utf-8-sig", errors="replace"))


Graph = Annotated[
    Mycielski | Queen | Geometric | Dimacs,
    Field(discriminator="model"),
    chosen_by_name(Mycielski, Queen, Geometric, Dimacs),
]


def _read_dimacs(text: str) -> tuple[Bools, Floats]:
    lines = (
        (number, line.split())
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip() and not line.lstrip().startswith("c")
    )
    number, words = next(lines, (1, []))
    if words[:1] != ["p"] or len(words) < 3 or not _is_count(words[2]) or not int(words[2]):
        raise InputError(f"line {number}: needs 'p edge VERTICES EDGES', with at least one vertex")
    size = int(words[2])
    check_shape((size, size))

    adjacent, demand = np.zeros((size, size), np.bool_), np.ones(size)
    for number, (kind, *values) in lines:
        if kind not in ("e", "n") or len(values) < 2 or not all(map(_is_count, values[:2])):
            raise InputError(f"line {number}: needs 'e U V' or 'n VERTEX DEMAND' in whole numbers")
        first, second = int(values[0]), int(values[1])
        for vertex in (first, second) if kind == "e" else (first,):
            if not 1 <= vertex <= size:
                raise InputError(f"line {number}: vertex {vertex} is outside 1 to {size}")
        if kind == "n":
            demand[first - 1] = second
        else:
            adjacent[first - 1, second - 1] = first != second
    return adjacent | adjacent.T, demand


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= _MOST_DIGITS
