"""The one exception for bad input, and the wording of its hints."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager

Place = tuple[str | int, ...]
"""The keys and list positions that lead to a value in a document."""

_MOST_NAMES_LISTED = 16


class InputError(ValueError):
    """A mistake in what the user gave. Its text names the place, the cause and the cure."""

    def __init__(self, cause: str, place: Place = ()) -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.place)
        return f"{path.removeprefix('.')}: {self.cause}" if path else self.cause


@contextmanager
def within(*place: str | int) -> Iterator[None]:
    """Put `place` in front of the place of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, (*place, *error.place)) from None


@contextmanager
def in_file(name: object) -> Iterator[None]:
    """Name the file in any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def unknown_name(kind: str, name: object, valid: Collection[str]) -> str:
    """Say that `name` is not a valid `kind`, and offer the nearest one that is."""
    text = str(name).lower()
    nearest = difflib.get_close_matches(text, valid, n=1) or [
        candidate for candidate in valid if text and candidate.startswith(text)
    ]
    if nearest:
        return f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?"
    if not valid:
        return f"unknown {kind} {name!r}; there is none to choose from"
    listed = ", ".join(list(valid)[:_MOST_NAMES_LISTED])
    more = ", ..." if len(valid) > _MOST_NAMES_LISTED else ""
    return f"unknown {kind} {name!r}; choose from {listed}{more}"


def match_name(kind: str, name: object, valid: Collection[str]) -> str:
    """The valid name that `name` spells, whatever its case and punctuation ("SC-FDMA")."""
    for candidate in valid:
        if name == candidate or plain_name(str(name)) == plain_name(candidate):
            return candidate
    raise InputError(unknown_name(kind, name, valid))


def plain_name(name: str) -> str:
    """A name without its case and punctuation."""
    return re.sub(r"[\s_.\-‐‑–]", "", unicodedata.normalize("NFKC", name)).lower()
