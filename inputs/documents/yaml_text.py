"""YAML, parsed by PyYAML and given its values here, by the rules of YAML 1.2.

PyYAML's own rules are those of 1.1, where `1e-3` is text, `no` is false, `010` is 8, `1:30` is 90,
and the last of two equal keys wins in silence.
"""

import re
from dataclasses import dataclass, field
from itertools import compress, pairwise
from typing import Any

import yaml

from ..errors import InputError, Place
from ..limits import MAX_SPEC_BYTES, MAX_SPEC_VALUES, check_nesting
from ..text import duplicate_key, on_line

_FastestLoader: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_STANDARD_TAG = "tag:yaml.org,2002:"
_KNOWN_TAGS = {_STANDARD_TAG + name for name in ("map", "seq", "str", "int", "float", "bool")}
_PLAIN_TAG = "?"
_MERGE_KEY = "<<"

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_DIGITS = r"[0-9]+(?:_[0-9]{3})*"
_WHOLE = re.compile(rf"[-+]?{_DIGITS}")
_REAL = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.inf|\.nan")
_MOST_DIGITS = 400
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]+)?(?P<unit> *[^\W\d].*)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+( *[^\W\d].*)?")

_HINTS = {
    "escape": "write a path with / or in single quotes",
    "hexdecimal": "write a path with / or in single quotes",
    "mapping values": "check the indentation, and put quotes around text that holds ': '",
    "alphabetic or numeric": "put quotes around text that starts with * or &",
    "expected key": "check the indentation",
    "expected ':'": "a key needs a colon and a space after it",
}


class _Loader(_FastestLoader):
    """Marks the scalars that have neither quotes nor a tag, and leaves their meaning open."""

    def resolve(self, kind: type, value: str, implicit: Any) -> str:
        plain = kind is yaml.ScalarNode and implicit[0]
        return _PLAIN_TAG if plain else super().resolve(kind, value, implicit)


def parse_yaml(text: str) -> tuple[Any, dict[Place, int]]:
    """The value of a YAML text, and the line of each key and list item."""
    try:
        _check_events(text)
        roots = [root for root in yaml.compose_all(text, _Loader) if not _is_empty(root)]
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, text)) from None
    except yaml.YAMLError as error:
        raise InputError(f"invalid YAML: {str(error).splitlines()[0]}") from None
    if len(roots) > 1:
        raise InputError(f"line {_line(roots[1])}: a second document starts; keep one in a file")
    builder = _Builder()
    return builder.build(roots[0], ()) if roots else None, builder.lines


def _check_events(text: str) -> None:
    """Check depth and size on the flat stream of events, since composing them recurses in C."""
    depth = 0
    for count, event in enumerate(yaml.parse(text, _Loader)):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        with on_line(_line(event)):
            check_nesting(depth)
            if count > 2 * MAX_SPEC_VALUES:
                raise InputError(f"is past the limit of {MAX_SPEC_VALUES:,} values")


@dataclass
class _Builder:
    """Turns nodes into values. Each use of an alias gets a copy, and counts against the limits."""

    lines: dict[Place, int] = field(default_factory=dict)
    values: int = 0
    characters: int = 0

    def build(self, node: yaml.Node, place: Place, depth: int = 0) -> Any:
        self._admit(node, depth)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            _refuse_commas_in_numbers(node.value)
            self.lines.update({(*place, i): _line(item) for i, item in enumerate(node.value)})
            return [self.build(item, (*place, i), depth + 1) for i, item in enumerate(node.value)]
        return node.value if node.tag == f"{_STANDARD_TAG}str" else _plain_value(node.value)

    def _mapping(self, node: yaml.MappingNode, place: Place, depth: int) -> dict[str, Any]:
        key_lines: dict[str, int] = {}
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            key, line = key_node.value, _line(key_node)
            self._admit(key_node, depth)
            if not isinstance(key, str):
                raise InputError(f"line {line}: a key must be text, not a list or a mapping")
            if key in key_lines:
                raise duplicate_key(key, key_lines[key], line)
            key_lines[key] = line
            if key != _MERGE_KEY:
                own[key] = self.build(value, (*place, key), depth)
                continue
            for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(source, yaml.MappingNode):
                    raise InputError(f"line {line}: only mappings can be merged with <<")
                # Lines that are known already belong to keys that outrank the merged ones.
                known, self.lines = self.lines, {}
                merged = self.build(source, place, depth) | merged
                known.update({at: line for at, line in self.lines.items() if at not in known})
                self.lines = known
        self.lines.update({(*place, key): key_lines[key] for key in own})
        return merged | own

    def _admit(self, node: yaml.Node, depth: int) -> None:
        self.values += 1
        self.characters += len(node.value)
        with on_line(_line(node)):
            check_nesting(depth)
            if self.values > MAX_SPEC_VALUES or self.characters > MAX_SPEC_BYTES:
                raise InputError(
                    f"with its aliases written out, the file is past the limit of "
                    f"{MAX_SPEC_VALUES:,} values or {MAX_SPEC_BYTES:,} characters"
                )
            if node.tag != _PLAIN_TAG and node.tag not in _KNOWN_TAGS:
                tag = node.tag.replace(_STANDARD_TAG, "!!")
                raise InputError(f"the tag {tag} is not allowed; write a plain value")


def _refuse_commas_in_numbers(items: list[yaml.Node]) -> None:
    """[1,000, 2,500] and [0,5, 1,5] are not four values, whereas [100,200,300] is three."""
    pairs = [(a, b) for a, b in pairwise(items) if a.tag == b.tag == _PLAIN_TAG]
    tight = [a.end_mark.index + 1 == b.start_mark.index for a, b in pairs]
    mixed = any(tight) and not all(tight)
    alternating = mixed and tight == [index % 2 == 0 for index in range(len(tight) // 2 * 2 + 1)]
    for left, right in compress(pairs, tight):
        text = f"{left.value},{right.value}"
        thousands = _THOUSANDS.fullmatch(text)
        is_unlikely_list = mixed or right.value.startswith("0") or (thousands and thousands["unit"])
        if (thousands and is_unlikely_list) or (alternating and _DECIMAL_COMMA.fullmatch(text)):
            raise InputError(
                f"line {_line(right)}: {text} reads as two values, {left.value} and {right.value}; "
                "write a number without a comma, and put a space after each comma between values"
            )


def _is_empty(node: yaml.Node) -> bool:
    return node.tag == _PLAIN_TAG and not node.value


def _plain_value(text: str) -> Any:
    lower = text.lower().replace("\N{MINUS SIGN}", "-")
    if lower in _WORDS:
        return _WORDS[lower]
    if _WHOLE.fullmatch(lower) and len(lower) <= _MOST_DIGITS:
        return int(lower)
    if _REAL.fullmatch(lower):
        return float(lower)
    return float(lower.replace(".", "")) if _NOT_FINITE.fullmatch(lower) else text


def _line(marked: Any) -> int:
    return marked.start_mark.line + 1


def _explain(error: yaml.MarkedYAMLError, text: str) -> str:
    mark, start = error.problem_mark, error.context_mark
    if mark is None:
        return f"invalid YAML: {error.problem}"
    cause = f"line {mark.line + 1}, column {mark.column + 1}: invalid YAML: {error.problem}"
    if start is not None and start.line != mark.line:
        cause += f" ({error.context} that starts on line {start.line + 1})"
    line = "".join(text.split("\n")[mark.line : mark.line + 1])
    if line.startswith("```"):
        return f"{cause}; delete the code fence"
    if "\t" in line[: mark.column + 1]:
        return f"{cause}; indent with spaces, not tabs"
    return "; ".join([cause, *(hint for words, hint in _HINTS.items() if words in cause)])
