"""The base of every solution type."""

from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from ...inputs.parameters import explain

_Item = TypeVar("_Item")


def _as_list(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    # MATLAB's jsonencode writes a list of one as its only item.
    return [value] if isinstance(value, Mapping | int | float | np.number) else value


Items = Annotated[tuple[_Item, ...], BeforeValidator(_as_list)]
"""A sequence in a solution. It may be given as a list, a NumPy array or its only item."""


class Part(BaseModel):
    """An immutable piece of a solution, made of finite numbers. Unknown keys are ignored."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, revalidate_instances="never")


class BaseSolution(Part):
    """A well-formed answer. Only the problem's checker says whether it is feasible."""

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read the dictionary of the exchange format, raising `InputError` if it is malformed."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise explain(error, data) from None

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)
