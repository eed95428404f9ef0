"""Runs users' SQL, which can read the store's rows and do nothing else."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import pyarrow as pa

from ...channel.inputs.errors import InputError, unknown_name
from ..store.views import Results

_ROWS_PER_BATCH = 10_000
_UNKNOWN_COLUMN = re.compile(r'Referenced column "?(.*?)"? (?:was )?not found')
_UNKNOWN_TABLE = re.compile(r'Table with name "?(.*?)"? does not exist')


@contextmanager
def run_query(results: Results, text: str) -> Iterator[pa.RecordBatchReader]:
    """The answer to one query, read in batches inside the `with` block."""
    with explained(results, "SQL"):
        *preparation, last = results.sql.extract_statements(text) or [None]
        # PIVOT is parsed as a CREATE of its column names in the private database, then a SELECT.
        if (
            last is None
            or last.type != duckdb.StatementType.SELECT
            or any(statement.type != duckdb.StatementType.CREATE for statement in preparation)
        ):
            raise InputError("SQL: give one query that only reads, such as SELECT * FROM results")
        yield results.sql.sql(text).to_arrow_reader(_ROWS_PER_BATCH)


@contextmanager
def explained(results: Results, place: str) -> Iterator[None]:
    """Turn DuckDB's complaint about a user's SQL into an `InputError`."""
    try:
        yield
    except BrokenPipeError:
        raise
    # An error in a later batch comes through Arrow.
    except (duckdb.Error, pa.ArrowException, OSError) as error:
        raise InputError(f"{place}: {_cause(results, error)}") from None


def _cause(results: Results, error: Exception) -> str:
    text = str(error)
    if isinstance(error, duckdb.PermissionException):
        return "a query reads the views results and history, and no other files"
    if column := _UNKNOWN_COLUMN.search(text):
        if column[1] in results.columns:
            return text.splitlines()[0]
        return unknown_name("column", column[1], results.columns)
    if table := _UNKNOWN_TABLE.search(text):
        return unknown_name("table", table[1], ("results", "history"))
    return text.split("\n\n")[0].strip()
