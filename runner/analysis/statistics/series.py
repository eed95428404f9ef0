"""The lines of a figure or the columns of a table: which they are, their names and their order."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....channel.arrays import Ints
from ....inputs.errors import InputError, unknown_name
from ...spec.exhibits import Exhibit, Listed
from ..formats.words import value_text, value_words
from .intervals import combine


class Series(NamedTuple):
    label: str
    values: dict[str, Any]
    """Of the keys that tell it from the others."""
    members: Ints
    """The positions of its rows or cells."""

    @property
    def handles(self) -> list[str]:
        """The texts by which a user can refer to it."""
        texts = [*map(value_text, self.values.values())]
        return [self.label, ", ".join(texts), *texts]


def split(
    labels: pd.DataFrame, keys: Sequence[str], exhibit: Exhibit, *, bare: bool = False
) -> list[Series]:
    """A series for each combination of `keys`. Its label names the keys too, unless `bare`."""
    number = np.zeros(len(labels), np.int64)
    for key in keys:
        number, _ = combine(number, labels[key].cat.codes.to_numpy(np.int64) + 1)
    order = number.argsort(kind="stable")
    found = []
    for members in np.split(order, np.bincount(number).cumsum()[:-1]):
        values = {key: labels[key].array[members[0]] for key in keys}
        parts = (
            exhibit.names.get(
                value_text(value), value_text(value) if bare else value_words(key, value)
            )
            for key, value in values.items()
        )
        whole = ", ".join(map(value_text, values.values()))
        found.append(Series(exhibit.names.get(whole, ", ".join(parts)), values, members))
    rank = {name: place for place, name in enumerate(exhibit.order)}
    return sorted(found, key=lambda each: min(rank.get(name, len(rank)) for name in each.handles))


def require_known(exhibit: Listed, known: Collection[str]) -> None:
    """Refuse a name, a place in the order or a style for what is no solver and no swept value."""
    known = [*known, *exhibit.parts]
    for key in ("names", "order", "styles"):
        for name in getattr(exhibit, key, ()):
            is_new_name = key != "names" and name in exhibit.names.values()
            if not is_new_name and not is_known(name, known):
                raise InputError(unknown_name("solver or swept value", name, known), (key,))


def is_known(name: str, known: Collection[str]) -> bool:
    """A line for a solver at a swept value goes by both, as in "exact, oma"."""
    cuts = [found.span() for found in re.finditer(", ", name)]
    return name in known or any(name[:a] in known and is_known(name[b:], known) for a, b in cuts)
