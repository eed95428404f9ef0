"""Specs in YAML or JSON, with the line on which each part stands."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..data_file import DataFile
from ..errors import InputError, Place
from ..limits import MAX_SPEC_BYTES, check_size
from ..text import decode, is_unicode
from .json_text import json_lines, parse_json
from .yaml_text import parse_yaml

_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}")


@dataclass(frozen=True)
class Document:
    """Plain lists, mappings and scalars, none of them shared. Keys are always text."""

    data: Any
    lines: Mapping[Place, int] = field(default_factory=dict, repr=False)

    def line_of(self, place: Place) -> int | None:
        """The line of the deepest part of `place` that exists, counted from 1."""
        parts = (tuple(place[:length]) for length in range(len(place), 0, -1))
        return next((self.lines[part] for part in parts if part in self.lines), None)


def parse_document(file: DataFile) -> Document:
    """Read JSON if the file's name says so, and YAML otherwise. Errors do not name the file."""
    check_size(len(file.content), MAX_SPEC_BYTES)
    # Text that was copied from a web page is indented with no-break spaces.
    text = decode(file.content).replace("\N{NO-BREAK SPACE}", " ")
    if file.name.lower().endswith(".json"):
        document = Document(parse_json(text), json_lines(text))
    else:
        document = Document(*parse_yaml(text))
    if not is_unicode(file.content):
        _check_western(document.data, text)
    return document


def parse_value(text: str) -> Any:
    """One YAML value, as typed on the command line."""
    # The undecodable bytes of an argument arrive as surrogates, which the parser cannot take.
    return parse_yaml(decode(text.encode(errors="surrogateescape")))[0]


def _check_western(data: Any, text: str) -> None:
    """Refuse values that Windows-1252 has garbled. Comments may be in any code page."""
    if garbled := _NOT_WESTERN.search(json.dumps(data, ensure_ascii=False)):
        line = text.partition(garbled[0])[0].count("\n") + 1
        raise InputError(f"line {line}: the text is in an unknown code page; save it as UTF-8")
