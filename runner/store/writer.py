"""Writes rows in the background, so that a slow store never leaves workers idle."""

import threading
from types import TracebackType
from typing import Self

import pyarrow as pa

from .store import Store, StoreError

_FLUSH_INTERVAL_S = 3.0
_FLUSH_BYTES = 32 << 20
_MAX_WAITING_BYTES = 4 * _FLUSH_BYTES
_MAX_FAILURES = 2
"""In a row. One failed write, as a network blip causes, is tried again at the next flush."""


class RowWriter:
    """Puts each row on disk within a few seconds, and all of them when its `with` block ends."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: list[pa.Table] = []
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
        if error is None:
            self.raise_failure()

    def add(self, rows: pa.Table) -> None:
        """Blocks while the store is far behind, which bounds the driver's memory."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting_bytes < _MAX_WAITING_BYTES or self._error)
            self._waiting.append(rows)
            self._waiting_bytes += rows.get_total_buffer_size()
            if self._waiting_bytes >= _FLUSH_BYTES:
                self._changed.notify_all()

    def raise_failure(self) -> None:
        """Raise the error that stopped the writing, if one did."""
        if isinstance(self._error, StoreError):
            raise StoreError(f"{self._error}. Stored rows are safe; the same command resumes")
        if self._error is not None:
            raise self._error

    def _write_until_closed(self) -> None:
        failures = 0
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._closing or self._waiting_bytes >= _FLUSH_BYTES, _FLUSH_INTERVAL_S
                )
                tables, size, last = self._waiting.copy(), self._waiting_bytes, self._closing
            try:
                if tables:
                    self._store.add_rows(pa.concat_tables(tables).combine_chunks())
                failures = 0
            except BaseException as error:
                failures += 1
                if failures < _MAX_FAILURES:
                    continue
                self._error, last = error, True
            with self._changed:
                del self._waiting[: len(tables)]
                self._waiting_bytes -= size
                self._changed.notify_all()
            if last:
                return
