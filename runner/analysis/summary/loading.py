"""A store's rows as a pandas DataFrame, each with its distance from the optimum."""

import pandas as pd

from ....inputs.errors import InputError, unknown_name
from ...store.store import Store, StoreName
from ...store.views import Results, open_results, quote_name
from ..rows.frames import as_frame
from ..rows.selection import EVERYTHING, Names, Selection, as_names, row_order
from ..statistics.optimum import INSTANCE_KEY, distance_range, with_optima

_OPTIMA = ("distance_low", "distance_high")


def load(
    store: StoreName,
    *,
    job: str | None = None,
    solvers: Names | None = None,
    where: str | None = None,
    columns: Names | None = None,
    latest: bool = False,
) -> pd.DataFrame:
    """The newest row of each task, with its swept keys, `distance_low` and `distance_high`.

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
    known = (*results.columns, *_OPTIMA)
    for name in (columns := columns or known):
        if name not in known:
            raise InputError(unknown_name("column", name, known))
    selection.apply(results)
    stored = ", ".join(quote_name(name) for name in columns if name not in _OPTIMA)
    query = f"""
        SELECT {INSTANCE_KEY} AS instance_key, sense = 'max' AS maximised, objective AS value,
            {stored}
        FROM selected ORDER BY {row_order(results)}
    """
    table = results.sql.sql(query).to_arrow_table()
    frame = as_frame(table.select(range(3, table.num_columns)))
    if not set(_OPTIMA).isdisjoint(columns):
        rows = with_optima(results, as_frame(table.select(range(3))))
        values = (rows[each].to_numpy(float) for each in ("value", "best_objective", "best_bound"))
        frame = frame.assign(**dict(zip(_OPTIMA, distance_range(*values), strict=True)))
    return frame.loc[:, list(columns)]
