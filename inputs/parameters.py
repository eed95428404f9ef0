"""Typed parameters, validated by pydantic and refused in the user's own terms."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from .errors import InputError, Place, match_name, within
from .units import in_unit_of, unknown_key


class Parameters(BaseModel):
    """Immutable named values. The docstring under a field is its description for users."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def parse(cls, data: Any, context: Any = None) -> Self:
        """Validate `data`, raising `InputError` for its first mistake."""
        try:
            return cls.model_validate(data, context=context)
        except ValidationError as error:
            raise explain(error, data) from None

    @model_validator(mode="before")
    @classmethod
    def _check_names(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        checked = dict(data)
        for key, value in data.items():
            if key not in fields:
                raise InputError(unknown_key(key, value, fields), (str(key),))
            with within(key):
                checked[key] = in_unit_of(key, value)
            annotation = fields[key].annotation
            if isinstance(value, bool) and annotation in (int, float):
                raise InputError(f"needs a number, not {value}", (key,))
            if isinstance(value, str) and get_origin(annotation) is Literal:
                with within(key):
                    checked[key] = match_name("value", value, [*map(str, get_args(annotation))])
        return checked


def later_key() -> Any:
    """An optional key that is left out of a dump while unset, so that it renames no instance."""
    return Field(default=None, exclude_if=lambda value: value is None)


def chosen_by_name(*models: type[Parameters]) -> BeforeValidator:
    """Let a union tagged by `model` be written as a bare name, or as `{model: name, ...}`."""
    names = [name for m in models for name in get_args(m.model_fields["model"].annotation)]

    def expand(value: Any) -> Any:
        if isinstance(value, Parameters):
            return value
        given = dict(value) if isinstance(value, Mapping) else {"model": value}
        if "model" not in given:
            raise InputError(f"needs the key 'model', one of {', '.join(names)}")
        return given | {"model": match_name("model", given["model"], names)}

    return BeforeValidator(expand)


def explain(error: ValidationError, data: Any) -> InputError:
    """The first mistake that pydantic found in `data`, with its place."""
    # A union reports once for each alternative; the one that got furthest was the one meant.
    details = error.errors(include_url=False)
    places = [_place_in(data, detail["loc"]) for detail in details]
    rivals = [index for index, place in enumerate(places) if place[:1] == places[0][:1]]
    chosen = max(rivals, key=lambda index: len(places[index]))
    detail, place = details[chosen], places[chosen]

    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.cause, (*place, *cause.place))
    if isinstance(cause, ValueError):
        return InputError(str(cause), place)
    if detail["type"] == "missing":
        return InputError("is missing", (*place, detail["loc"][-1]))
    if detail["type"] in ("model_type", "dict_type"):
        wanted = "should be a mapping of keys to values"
    else:
        wanted = detail["msg"].removeprefix("Input ")
    return InputError(f"{wanted}, not {reprlib.repr(detail['input'])}", place)


def _place_in(data: Any, location: Sequence[str | int]) -> Place:
    """Drop from pydantic's location the union tags, which the user never wrote."""
    place: list[str | int] = []
    for key in location:
        in_mapping = isinstance(data, Mapping) and key in data
        in_list = isinstance(data, list | tuple) and isinstance(key, int) and key < len(data)
        if in_mapping or in_list:
            data = data[key]  # pyright: ignore[reportArgumentType, reportCallIssue]
            place.append(key)
    return tuple(place)
