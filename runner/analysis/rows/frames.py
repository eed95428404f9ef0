"""A store's rows as a pandas DataFrame."""

import pandas as pd
import pyarrow as pa

from ....inputs.errors import InputError, unknown_name
from ...store.store import Store, StoreName
from ...store.views import Results, open_results, quote_name
from .selection import EVERYTHING, Names, Selection, as_names, row_order


def load(
    store: StoreName,
    *,
    job: str | None = None,
    solvers: Names | None = None,
    where: str | None = None,
    columns: Names | None = None,
    latest: bool = False,
) -> pd.DataFrame:
    """The newest row of each task, with a column for each swept key.

    Rows are in the order of job, sweep point, drop, sample and solver. `where` is an SQL
    condition. Solutions and traces fill most of a large store, and `columns` can leave them out.
    `latest` reads only the tasks of each job's last run.
    """
    selection = Selection(job, as_names(solvers), where)
    results = open_results(Store.open(store), latest=latest)
    return results_frame(results, selection, as_names(columns))


def results_frame(
    results: Results, selection: Selection = EVERYTHING, columns: tuple[str, ...] = ()
) -> pd.DataFrame:
    for name in columns:
        if name not in results.columns:
            raise InputError(unknown_name("column", name, results.columns))
    selection.apply(results)
    listed = ", ".join(map(quote_name, columns or results.columns))
    query = f"SELECT {listed} FROM selected ORDER BY {row_order(results)}"
    return as_frame(results.sql.sql(query).to_arrow_table())


def as_frame(table: pa.Table) -> pd.DataFrame:
    """Whole numbers stay whole beside nulls, where pandas alone would round them to floats."""
    frame = table.to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.type == pa.int64() and column.null_count:
            frame[name] = column.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    return frame
