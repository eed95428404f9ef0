"""`table`, for Python and for the command line."""

import logging
from typing import Any

import pandas as pd

from ...files.writing import FileNames, kinds_of, write_file
from ...spec.exhibits import TableSpec
from ...store.store import Store, StoreName
from ...store.views import open_results
from ..rows.selection import Names
from ..statistics.cells import read_study, require_known_names
from .grid import Grid, make_grid
from .typesetting import encode_grid

_KINDS = ("tex", "md", "csv")
_log = logging.getLogger(__name__)


def table(
    store: StoreName,
    rows: Names | None = None,
    value: Names = "objective",
    *,
    out: FileNames = (),
    latest: bool = False,
    **keys: Any,
) -> pd.DataFrame:
    """A measure, or several, with the values of the swept keys `rows` down and the solvers across.

    Args:
        out: Files to write: .tex (one booktabs tabular that fits a column), .md or .csv.
        latest: Read only the tasks of each job's last run.
        keys: Any other key of a table, such as `statistic`, `unit`, `best`, `names` or `where`.
            docs/reference/figures.md lists them.

    The numbers are in SI units and fractions of 1, unless `unit` names another. Of a distance
    they are the upper end.
    """
    return write_table(store, keys | {"rows": rows, "value": value}, out, latest=latest).frame()


def write_table(store: StoreName, keys: dict[str, Any], files: FileNames, *, latest: bool) -> Grid:
    spec = TableSpec.parse(keys)
    kinds = kinds_of(files, _KINDS, "table")
    study = read_study(
        open_results(Store.open(store), latest=latest), spec, spec.keys, spec.measures
    )
    require_known_names(study, spec)
    grid = make_grid(study, spec)
    for note in grid.pooling:
        _log.warning(note)
    for path, kind in kinds.items():
        write_file(path, encode_grid(grid, kind))
    return grid
