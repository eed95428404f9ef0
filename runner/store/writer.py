"""Writes rows in the background, so that a slow store never leaves workers idle."""

import threading
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from types import TracebackType
from typing import Any, Self

import pyarrow as pa

from .schema import SCHEMA, SCHEMAS
from .store import Store, StoreError

_FLUSH_INTERVAL_S = 2.5
_FLUSH_BYTES = 32 << 20
_MAX_WAITING_BYTES = 4 * _FLUSH_BYTES
_BYTES_PER_PLAIN_ROW = 3000
_MAX_FAILURES = 2
"""In a row. One failed write, as a network blip causes, is tried again at the next flush."""

Rows = pa.RecordBatch | dict[str, Any]


class RowWriter:
    """Puts each row on disk within a few seconds, and all of them when its `with` block ends.

    It sets `stored_at`, always later than `newer_than`, so that new rows replace old ones even
    where another machine's clock ran ahead.
    """

    def __init__(self, store: Store, newer_than: datetime, kept: Iterable[str] = ()) -> None:
        """`kept` are the digests of the instances that the store has."""
        self._kept = set(kept)
        self._store = store
        self._stored_at = newer_than
        self._waiting: list[tuple[str, Rows]] = []
        self._waiting_bytes = 0
        self._closing = False
        self._error: BaseException | None = None
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._write_until_closed, name="store writer")

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        self._thread.join()
        if error is None or isinstance(error, KeyboardInterrupt):
            self.raise_failure()

    def add(self, rows: Rows, folder: str = "results") -> None:
        """Add rows, or first what belongs to them. It blocks while the store is far behind."""
        if folder == "instances":
            rows = self._not_kept(rows)
        if isinstance(rows, dict):
            size = _BYTES_PER_PLAIN_ROW + len(rows["solution"] or "")
        else:
            size = rows.get_total_buffer_size()
        with self._changed:
            self._changed.wait_for(lambda: self._waiting_bytes < _MAX_WAITING_BYTES or self._error)
            self.raise_failure()
            self._waiting.append((folder, rows))
            self._waiting_bytes += size
            if self._waiting_bytes >= _FLUSH_BYTES:
                self._changed.notify_all()

    def raise_failure(self) -> None:
        """Raise the error that stopped the writing, if one did."""
        if isinstance(self._error, StoreError):
            raise StoreError(f"{self._error}. Stored rows are safe, and the same command resumes")
        if self._error is not None:
            raise self._error

    def _not_kept(self, instances: Any) -> pa.RecordBatch:
        """Every solver's task brings the instance, which is written once."""
        rows = {digest: row for row, digest in enumerate(instances["instance_digest"].to_pylist())}
        new = [row for digest, row in rows.items() if digest not in self._kept]
        self._kept.update(rows)
        return instances.take(pa.array(new, pa.int64()))

    def _write_until_closed(self) -> None:
        failures = 0
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._closing or self._waiting_bytes >= _FLUSH_BYTES, _FLUSH_INTERVAL_S
                )
                taken, size, last = self._waiting.copy(), self._waiting_bytes, self._closing
            try:
                self._write(taken)
                failures = 0
            except BaseException as error:
                failures += 1
                if failures < _MAX_FAILURES:
                    continue
                self._error, last = error, True
            with self._changed:
                del self._waiting[: len(taken)]
                self._waiting_bytes -= size
                self._changed.notify_all()
            if last:
                return

    def _write(self, taken: list[tuple[str, Rows]]) -> None:
        for folder in SCHEMAS:
            if own := [rows for place, rows in taken if place == folder and len(rows)]:
                table = self._stamped(own) if folder == "results" else pa.Table.from_batches(own)
                self._store.add_rows(table, folder)

    def _stamped(self, taken: list[Rows]) -> pa.Table:
        plain = pa.RecordBatch.from_pylist([row for row in taken if isinstance(row, dict)], SCHEMA)
        batches = [plain, *(batch for batch in taken if not isinstance(batch, dict))]
        table = pa.Table.from_batches(batches).combine_chunks()
        self._stored_at = max(datetime.now(UTC), self._stored_at + timedelta(milliseconds=1))
        field = SCHEMA.field("stored_at")
        stamps = pa.repeat(pa.scalar(self._stored_at, field.type), table.num_rows)
        return table.set_column(SCHEMA.get_field_index(field.name), field, stamps)
