"""Tables for a terminal. One that is too wide is folded, so that no cell is ever cut."""

import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from .table import Column, Section, Table, one_line

_GUTTER = "  "

_Lines = list[str]


def as_text(sections: Sequence[Section], width: int) -> str:
    blocks = []
    for section in sections:
        blocks.append(_wrapped(section.heading, width))
        for table in section.tables:
            panels = "\n\n".join(_panels(table, width))
            notes = _wrapped(" ".join(table.notes), width)
            blocks.append("\n".join(filter(None, [_wrapped(table.title, width), panels, notes])))
        blocks += [_wrapped(finding, width) for finding in section.findings]
    return "\n\n".join(filter(None, blocks))


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(one_line(text), width, break_long_words=False, break_on_hyphens=False)


def _panels(table: Table, width: int) -> Iterator[str]:
    headers = [_header(column) for column in table.columns]
    depth = max(map(len, headers))
    columns = [
        _padded(column, [""] * (depth - len(header)) + header)
        for column, header in zip(table.columns, headers, strict=True)
    ]
    panel = columns[: table.keys]
    for column in columns[table.keys :]:
        needed = cell_len(_GUTTER.join(lines[0] for lines in (*panel, column)))
        if needed > width and len(panel) > table.keys:
            yield _joined(panel)
            panel = columns[: table.keys]
        panel.append(column)
    yield _joined(panel)


def _header(column: Column) -> _Lines:
    """On more lines where that makes the column narrower."""
    header, unit = one_line(column.header), [f"({column.unit})"] if column.unit else []
    first, _, last = header.rpartition(" ")
    fits = len(header) <= max(map(len, column.cells), default=0)
    group = [one_line(column.group)] * bool(column.group)
    return [*group, header, *unit] if fits or not first else [*group, first, last, *unit]


def _padded(column: Column, header: _Lines) -> _Lines:
    cells = column.marked_cells("*{}", one_line)
    width = max(map(cell_len, (*header, *cells)))
    lines = [(line, " " * (width - cell_len(line))) for line in (*header, "-" * width, *cells)]
    return [space + line if column.numeric else line + space for line, space in lines]


def _joined(columns: Sequence[_Lines]) -> str:
    lines = (_GUTTER.join(cells).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join(lines)
