"""Tables as Markdown, with users' text escaped."""

import re
from collections.abc import Sequence

from .table import Section, one_line

_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])")


def as_markdown(sections: Sequence[Section]) -> str:
    blocks = []
    for section in sections:
        if section.heading:
            blocks.append(f"### {_markdown(section.heading)}")
        for table in section.tables:
            rule = ["---:" if column.numeric else ":---" for column in table.columns]
            cells = (column.marked_cells("**{}**", _markdown) for column in table.columns)
            header, rows = map(_markdown, table.headers), zip(*cells, strict=True)
            blocks.append(_markdown(table.title))
            blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows)))
            blocks.append(_markdown(" ".join(table.notes)))
        blocks += map(_markdown, section.findings)
    return "\n\n".join(filter(None, blocks))


def _markdown(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", one_line(text))
