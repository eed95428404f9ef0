"""Writes rows in the background, so that a slow store never leaves workers idle."""

import threading
from datetime import UTC, datetime, timedelta
from types import TracebackType
from typing import Any, Self

import pyarrow as pa

from .schema import CERTIFICATES, SCHEMA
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

    def __init__(self, store: Store, newer_than: datetime) -> None:
        self._store = store
        self._stored_at = newer_than
        self._waiting: list[Rows] = []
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

    def add(self, rows: Rows) -> None:
        """Add rows, or their certificates. It blocks while the store is far behind."""
        if isinstance(rows, dict):
            size = _BYTES_PER_PLAIN_ROW + len(rows["solution"] or "")
        else:
            size = rows.get_total_buffer_size()
        with self._changed:
            self._changed.wait_for(lambda: self._waiting_bytes < _MAX_WAITING_BYTES or self._error)
            self.raise_failure()
            self._waiting.append(rows)
            self._waiting_bytes += size
            if self._waiting_bytes >= _FLUSH_BYTES:
                self._changed.notify_all()

    def raise_failure(self) -> None:
        """Raise the error that stopped the writing, if one did."""
        if isinstance(self._error, StoreError):
            raise StoreError(f"{self._error}. Stored rows are safe, and the same command resumes")
        if self._error is not None:
            raise self._error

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

    def _write(self, taken: list[Rows]) -> None:
        rows, certificates = [], []
        for each in taken:
            is_row = isinstance(each, dict) or each.schema != CERTIFICATES
            (rows if is_row else certificates).append(each)
        if any(map(len, certificates)):
            self._store.add_rows(pa.Table.from_batches(certificates), "certificates")
        if rows:
            self._store.add_rows(self._stamped(rows))

    def _stamped(self, taken: list[Rows]) -> pa.Table:
        plain = pa.RecordBatch.from_pylist([row for row in taken if isinstance(row, dict)], SCHEMA)
        batches = [plain, *(batch for batch in taken if not isinstance(batch, dict))]
        table = pa.Table.from_batches(batches).combine_chunks()
        self._stored_at = max(datetime.now(UTC), self._stored_at + timedelta(milliseconds=1))
        field = SCHEMA.field("stored_at")
        stamps = pa.repeat(pa.scalar(self._stored_at, field.type), table.num_rows)
        return table.set_column(SCHEMA.get_field_index(field.name), field, stamps)
