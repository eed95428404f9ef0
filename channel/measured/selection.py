"""Naming the axes of a recording, and choosing a part of it."""

import itertools
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    NonNegativeInt,
    PositiveInt,
    Tag,
)

from ...inputs.errors import InputError, match_name, within
from ...inputs.limits import check_shape
from ...inputs.parameters import Parameters
from .recording import Recording

AXES = ("drop", "sample", "user", "subcarrier", "slot")


def _axis(given: Any) -> Any:
    if type(given) is int:
        return given
    name = match_name("axis", str(given).removesuffix("s"), (*AXES, "subchannel"))
    return "subcarrier" if name == "subchannel" else name


Axis = Annotated[
    Literal["drop", "sample", "user", "subcarrier", "subchannel", "slot"] | int,
    BeforeValidator(_axis),
]
"""What an axis of the file stands for, or the one index to take along it."""


class Span(Parameters):
    """Indices from 0, with both ends included."""

    model_config = ConfigDict(serialize_by_alias=True)

    first: NonNegativeInt = Field(default=0, alias="from")
    to: NonNegativeInt | None = None
    step: PositiveInt = 1


def _form(given: Any) -> str:
    return "span" if isinstance(given, Mapping | Span) else "list"


Indices = Annotated[
    Annotated[Span, Tag("span")]
    | Annotated[tuple[NonNegativeInt, ...], Field(min_length=1), Tag("list")],
    Discriminator(_form),
]


class Selection(Parameters):
    """For each axis a list of indices from 0, or `{from: , to: , step: }`. The default is all."""

    drop: Indices = Span()
    sample: Indices = Span()
    user: Indices = Span()
    subcarrier: Indices = Span()
    slot: Indices = Span()


class Cut(NamedTuple):
    values: np.ndarray
    """With the axes of the file, of length 1 where one index was given."""
    where: Callable[[tuple[int, ...]], str]
    """The place in the file of an index into `values`."""


def cut(recording: Recording, axes: tuple[Axis, ...], select: Selection) -> Cut:
    """The chosen part. `axes` has an entry for each axis of the file, and may have more."""
    values, rank = recording.values, recording.rank

    def padded(array: np.ndarray, axis_count: int) -> np.ndarray:
        return array.reshape(array.shape + (1,) * (axis_count - array.ndim))

    def indices(shape: tuple[int, ...], first_axis: int) -> list[np.ndarray]:
        return [_indices(axes, i, size, select) for i, size in enumerate(shape, first_axis)]

    if recording.has_cells:
        outer = indices(values.shape, 0)
        for cell in itertools.product(*(each.tolist() for each in outer)):
            if not values[cell].size:
                raise InputError(f"{recording.where(cell)} is empty; leave it out with `select`")
        items = [padded(item, len(axes) - values.ndim) for item in values[np.ix_(*outer)].flat]
        inner = [indices(shape, values.ndim) for shape in {item.shape for item in items}]
        if len({tuple(map(len, choice)) for choice in inner}) > 1:
            raise InputError(
                f"the chosen cells of {recording.summary} differ in shape; give one index for the "
                "axis that varies, or `select` cells of one shape",
                ("axes",),
            )
        chosen = [*outer, *inner[0]]
        check_shape(tuple(map(len, chosen)))
        part = np.stack([item[np.ix_(*inner[0])] for item in items])
        part = part.reshape(tuple(map(len, chosen)))
    else:
        values = padded(values, len(axes))
        chosen = indices(values.shape, 0)
        check_shape(tuple(map(len, chosen)))
        part = values[np.ix_(*chosen)]
    return Cut(part, lambda at: recording.where(tuple(int(chosen[i][at[i]]) for i in range(rank))))


def _indices(axes: tuple[Axis, ...], position: int, size: int, select: Selection) -> np.ndarray:
    axis = axes[position]
    wanted = (axis,) if isinstance(axis, int) else getattr(select, axis)
    ends = (wanted.first, wanted.to or 0) if isinstance(wanted, Span) else wanted
    with within(*(("axes", position) if isinstance(axis, int) else ("select", axis))):
        if outside := [index for index in ends if not 0 <= index < size]:
            raise InputError(f"index {outside[0]} is outside this axis, which has {size} from 0")
        if not isinstance(wanted, Span):
            return np.array(wanted)
        last = size - 1 if wanted.to is None else wanted.to
        if last < wanted.first:
            raise InputError("needs the lower end first")
        return np.arange(wanted.first, last + 1, min(wanted.step, size))
