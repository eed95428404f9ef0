"""The values of users' metrics. They lie beside the rows, which are never edited."""

import logging
import uuid
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from .records import Record
from .store import Store

SCHEMA = pa.schema(
    [
        # Which solution: a row that is copied under another label keeps both.
        ("run_id", pa.string()),
        ("task_id", pa.string()),
        ("metric_id", pa.string()),
        # One of the metric's numbers, or else its failure.
        ("key", pa.string()),
        ("value", pa.float64()),
        ("message", pa.string()),
    ]
)
_log = logging.getLogger(__name__)


def add_values(store: Store, values: Sequence[Mapping[str, Any]]) -> None:
    sink = pa.BufferOutputStream()
    table = pa.Table.from_pylist(values, SCHEMA)
    pq.write_table(table, sink, compression="zstd", write_page_checksum=True)
    store.write(f"metrics/values-{uuid.uuid4().hex}.parquet", sink.getvalue().to_pybytes())


def register_values(sql: duckdb.DuckDBPyConnection, store: Store, ids: Iterable[str]) -> None:
    """Add the view `metric_values`, with all that is stored of these metrics."""
    tables, wanted = [SCHEMA.empty_table()], [("metric_id", "in", list(ids))]
    with store.access("read"):
        for name in store.location.names("metrics"):
            if name.startswith("values-") and name.endswith(".parquet"):
                content = pa.BufferReader(store.location.read(f"metrics/{name}"))
                try:
                    table = pq.read_table(content, filters=wanted, page_checksum_verification=True)
                    tables.append(table.cast(SCHEMA))
                except (pa.ArrowException, OSError, ValueError):
                    _log.warning(
                        f"{store.name}: metrics/{name} is damaged and is left out; delete it, and "
                        "a run of its job computes its values again"
                    )
    sql.register("metric_values", pa.concat_tables(tables))


def shown_metrics(records: Iterable[Record], *, latest: bool) -> list[dict[str, str]]:
    """For each job the last version of each of its metrics, or of those of its last run."""
    ids: dict[str, dict[str, str]] = {}
    for record in records:
        earlier = {} if latest else ids.get(record["job"], {})
        ids[record["job"]] = earlier | record.get("metrics", {})
    return [{"job": job, "metric_id": each} for job, own in ids.items() for each in own.values()]
