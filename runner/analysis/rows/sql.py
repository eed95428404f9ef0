"""Runs users' SQL, which can read the store's rows and do nothing else."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import pyarrow as pa

from ....inputs.errors import InputError, unknown_name
from ...store.views import Results

_ROWS_PER_BATCH = 10_000
# Depending on DuckDB's version, a PIVOT is one MULTI, or a CREATE in memory and then a SELECT.
_QUERIES = {"SELECT", "MULTI"}
_PREPARATIONS = {"CREATE"}
# COPY, and the functions that run SQL made of strings.
_WRITING = re.compile(rb'copy\b|"?(query|json_execute_serialized_sql)\b', re.IGNORECASE)
_UNKNOWN_COLUMN = re.compile(r'Referenced column "?(.*?)"? (?:was )?not found')
_UNKNOWN_TABLE = re.compile(r'Table with name "?(.*?)"? does not exist')


@contextmanager
def run_query(results: Results, text: str) -> Iterator[pa.RecordBatchReader]:
    """The answer to one query, read in batches inside the `with` block."""
    with explained(results, "SQL"):
        kinds = [statement.type.name for statement in results.sql.extract_statements(text)]
        if not kinds or kinds[-1] not in _QUERIES or not set(kinds[:-1]) <= _PREPARATIONS:
            raise InputError("SQL: give one query that only reads, such as SELECT * FROM results")
        refuse_writing(text, "SQL")
        yield results.sql.sql(text).to_arrow_reader(_ROWS_PER_BATCH)


def refuse_writing(text: str, place: str) -> None:
    """DuckDB may write the files that it may read, and a SELECT can hold a COPY in its WITH."""
    encoded = text.encode(errors="replace")
    for start, _ in duckdb.tokenize(text):
        if word := _WRITING.match(encoded, start):
            name = word[0].decode().strip('"').upper()
            raise InputError(f"{place}: {name} could change the store; to save rows, use --format")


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
        hint = unknown_name("column", column[1], results.columns)
        return hint if hint.endswith("?") else f"{hint}; text goes in 'single quotes'"
    if table := _UNKNOWN_TABLE.search(text):
        return unknown_name("table", table[1], ("results", "history"))
    return text.split("\n\n")[0].strip()
