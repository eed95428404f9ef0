"""A table whose cells are already plain text, ready for any output format."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    numeric: bool = True
    unit: str = ""
    marked: Collection[int] = ()
    """The rows in which it has the best entry."""
    group: str = ""
    """A header that it shares with its neighbours."""

    @property
    def own_header(self) -> str:
        return f"{self.header} ({self.unit})" if self.unit else self.header

    @property
    def full_header(self) -> str:
        return f"{self.group}: {self.own_header}" if self.group else self.own_header

    def marked_cells(self, mark: str, escape: Callable[[str], str]) -> list[str]:
        cells = map(escape, self.cells)
        return [mark.format(cell) if row in self.marked else cell for row, cell in enumerate(cells)]


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    keys: int = 0
    """How many leading columns name a row. They are repeated if the table must be folded."""
    title: str = ""
    notes: Sequence[str] = ()

    @property
    def headers(self) -> list[str]:
        return [column.full_header for column in self.columns]

    def groups(self, shown: Iterable[int] | None = None) -> list[tuple[str, list[int]]]:
        """The runs of columns that share a header, or nothing if none has one."""
        shown = range(len(self.columns)) if shown is None else shown
        runs = [
            (name, list(run)) for name, run in groupby(shown, lambda at: self.columns[at].group)
        ]
        return runs if any(name for name, _ in runs) else []

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


@dataclass(frozen=True)
class Section:
    tables: Sequence[Table]
    heading: str = ""
    findings: Sequence[str] = ()


def one_line(text: str) -> str:
    """With line breaks and terminal codes spelt out, so that they cannot break a table."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
