"""Specs in YAML or JSON, with the line on which each part stands."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .data_file import DataFile
from .errors import Place
from .json_text import json_lines, parse_json
from .limits import MAX_SPEC_BYTES, check_size
from .text import decode
from .yaml_text import parse_yaml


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
    text = decode(file.content)
    if file.name.lower().endswith(".json"):
        return Document(parse_json(text), json_lines(text))
    return Document(*parse_yaml(text))


def parse_value(text: str) -> Any:
    """One YAML value, as typed on the command line."""
    # The undecodable bytes of an argument arrive as surrogates, which the parser cannot take.
    return parse_yaml(decode(text.encode(errors="surrogateescape")))[0]
