"""The instances that a store keeps whole, so that reading it never has to run a user's draw."""

import functools
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...solvers.core.instance import BaseInstance
from .schema import INSTANCES
from .store import Store

_ROWS_PER_BATCH = 1000


def as_batch(instances: Iterable[tuple[str, BaseInstance]]) -> pa.RecordBatch:
    """Each with its digest."""
    records = [
        {
            "instance_digest": digest,
            "fields": [_packed(*item) for item in instance.to_arrays().items()],
        }
        for digest, instance in instances
    ]
    return pa.RecordBatch.from_pylist(records, INSTANCES)


class KeptInstances:
    def __init__(self, store: Store, *, set_aside: bool = False) -> None:
        self._parts = store.sound_parts("instances", set_aside=set_aside)
        self.places: dict[str, tuple[int, int]] = {}
        """By digest, the part and the row."""
        for number, part in enumerate(self._parts):
            digests = pq.ParquetFile(part).read(["instance_digest"])[0].to_pylist()
            self.places |= {digest: (number, row) for row, digest in enumerate(digests)}
        self._table = functools.cache(self._unpacked)

    def fields(self, digest: str) -> dict[str, Any]:
        """In the exchange format."""
        part, row = self.places[digest]
        return {field["name"]: _value(field) for field in self._table(part)["fields"][row].as_py()}

    def _unpacked(self, part: int) -> pa.Table:
        """Into a file that is mapped, so that any order of reading is quick, in little memory."""
        source = pq.ParquetFile(self._parts[part])
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "part.arrow"))
            with pa.ipc.new_file(path, source.schema_arrow) as writer:
                for batch in source.iter_batches(_ROWS_PER_BATCH):
                    writer.write_batch(batch)
            return pa.ipc.open_file(pa.memory_map(path)).read_all()


def _packed(name: str, value: Any) -> dict[str, Any]:
    values = np.asarray(value)
    return {
        "name": name,
        "dtype": values.dtype.str,
        "shape": values.shape,
        "data": values.tobytes(),
    }


def _value(field: dict[str, Any]) -> Any:
    values = np.frombuffer(field["data"], field["dtype"]).reshape(field["shape"])
    return values if values.ndim else values.item()
