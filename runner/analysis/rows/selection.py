"""Which rows of a store a reader looks at."""

from collections.abc import Iterable
from dataclasses import dataclass

import duckdb

from ....inputs.errors import InputError, unknown_name
from ...store.views import Results, quote_name
from .sql import explained, refuse_writing

Names = str | Iterable[str]
"""One name, or several."""


def as_names(names: Names | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names or ()))


@dataclass(frozen=True)
class Selection:
    """All rows by default. The best bounds of an instance come from the whole store regardless."""

    job: str | None = None
    solvers: tuple[str, ...] = ()
    where: str | None = None
    """An SQL condition on the view `results`."""

    def apply(self, results: Results) -> None:
        """Define the view `selected`."""
        rows = results.sql.table("results")
        for column, names in (("job", as_names(self.job)), ("solver", self.solvers)):
            if names:
                known = sorted(name for (name,) in rows.select(column).distinct().fetchall())
                for name in names:
                    if name not in known:
                        raise InputError(unknown_name(column, name, known))
                wanted = map(duckdb.ConstantExpression, names)
                rows = rows.filter(duckdb.ColumnExpression(column).isin(*wanted))
        if self.where:
            with explained(results, "where"):
                refuse_writing(self.where, "where")
                rows = rows.filter(self.where)
                # Counting meets every row, so a failing cast is blamed on the condition.
                if rows.count("*").fetchall() == [(0,)]:
                    raise InputError(f"where: no row meets the condition {self.where}")
        rows.create_view("selected", replace=True)


EVERYTHING = Selection()


def row_order(results: Results) -> str:
    """An ORDER BY list that does not depend on which task finished first."""
    names = ("job", "problem", *results.axes, "instance_file", "seed", "drop", "sample")
    return ", ".join(map(quote_name, (*names, "instance_id", "solver")))
