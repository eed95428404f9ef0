"""JSON, read by the standard library. Lines are found by a second scan, when they are wanted."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, Place
from ..limits import MAX_ITEMS, MAX_NESTING, check_nesting
from ..text import duplicate_key, on_line

_STRING = r'(?P<string>"(?:[^"\\]++|\\.)*+")(?P<colon>\s*:)?'
_KEYS_AND_BRACES = re.compile(_STRING + r"|[{}]")
_TOKENS = re.compile(_STRING + r"|[{}\[\]]|[^\s,{}\[\]]+")


def parse_json(text: str) -> Any:
    """The value of a JSON text. NaN passes, for the field that receives it to refuse by name."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(unique := dict(pairs)) < len(pairs):
            _refuse_duplicate_key(text)
        return unique

    if not text or text.isspace():
        raise InputError("is empty")
    if text.count("[") + text.count("{") > MAX_ITEMS:
        raise InputError(f"holds more than {MAX_ITEMS:,} lists; save it as .npz")
    try:
        return json.loads(text, object_pairs_hook=mapping)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: invalid JSON: {_cause(error)}"
        ) from None
    except RecursionError:
        check_nesting(MAX_NESTING + 1)
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with too many digits") from None


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 2]
    before = error.doc[: error.pos].rstrip()[-1:]
    if not rest:
        return "the file ends too early"
    if rest.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if before == "," and rest[0] in "]}":
        return f"a comma before {rest[0]!r} is not allowed"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def _refuse_duplicate_key(text: str) -> None:
    open_mappings: list[dict[str, int]] = []
    for token, line in _scan(_KEYS_AND_BRACES, text):
        if token[0] == "{":
            open_mappings.append({})
        elif token[0] == "}":
            open_mappings.pop()
        elif token["colon"]:
            key = json.loads(token["string"])
            if key in open_mappings[-1]:
                raise duplicate_key(key, open_mappings[-1][key], line)
            open_mappings[-1][key] = line


def json_lines(text: str) -> dict[Place, int]:
    """The line of each key and list item in a valid JSON text."""
    lines: dict[Place, int] = {}
    place: list[str | int] = []
    for token, line in _scan(_TOKENS, text):
        if token[0] in ("]", "}"):
            place.pop()
            continue
        if token["colon"]:
            place[-1] = json.loads(token["string"])
        elif place and isinstance(place[-1], int):
            place[-1] += 1
        if place:
            lines.setdefault(tuple(place), line)
        if token[0] in ("[", "{"):
            place.append(-1 if token[0] == "[" else "")
            with on_line(line):
                check_nesting(len(place))
    return lines


def _scan(pattern: re.Pattern[str], text: str) -> Iterator[tuple[re.Match[str], int]]:
    line, position = 1, 0
    for token in pattern.finditer(text):
        line += text.count("\n", position, token.start())
        position = token.start()
        yield token, line
