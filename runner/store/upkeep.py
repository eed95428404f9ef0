"""Merging and compacting stores.

Both write a row's new home before they delete its old one. So an interruption can leave a row
twice, which readers show once and the next compaction removes, but never not at all.
"""

import pyarrow as pa
import pyarrow.compute as pc

from .parts import decode_part
from .store import Store

_ROW_IDENTITY = ("run_id", "task_id", "job", "solver", "stored_at")
_PART_BYTES = 128 << 20
"""Of rows in memory; on disk a part is several times smaller."""


def merge(source: Store, target: Store) -> int:
    """Copy to `target` all that it lacks. Returns the number of parts copied."""
    # Side files go first, so that no row arrives without what explains it.
    for folder in ("files", "runs"):
        with target.access("read"):
            present = set(target.location.names(folder, recursive=True))
        with source.access("read"):
            for name in source.location.names(folder, recursive=True):
                if name not in present:
                    target.write(f"{folder}/{name}", source.location.read(f"{folder}/{name}"))
    present = {part.name for part in target.sound_parts(set_aside=True)}
    missing = [part for part in source.sound_parts() if part.name not in present]
    for part in missing:
        with source.access("read"):
            target.write(f"results/{part.name}", part.read_bytes())
    return len(missing)


def compact(store: Store) -> tuple[int, int]:
    """Rewrite the parts as a few large ones. Returns the number of parts before and after."""
    parts = store.sound_parts(set_aside=True)
    seen: set[str | None] = set()
    tables: list[pa.Table] = []
    names: list[str] = []
    for part in parts:
        with store.access("read"):
            tables.append(_first_sightings(decode_part(part.read_bytes()), seen))
        names.append(part.name)
        if part is parts[-1] or sum(table.nbytes for table in tables) >= _PART_BYTES:
            if (rows := pa.concat_tables(tables)).num_rows:
                store.add_rows(rows)
            with store.access("write"):
                for name in names:
                    store.location.delete(f"results/{name}")
            tables, names = [], []
    return len(parts), len(store.part_names())


def _first_sightings(rows: pa.Table, seen: set[str | None]) -> pa.Table:
    """Without the copies that an interrupted compaction or a repeated merge has left."""
    identity = [rows[name].cast(pa.string()) for name in _ROW_IDENTITY]
    keys = pc.call_function("binary_join_element_wise", [*identity, pa.scalar("\0")])
    first = []
    for key in keys.to_pylist():
        first.append(key is None or key not in seen)
        seen.add(key)
    return rows.filter(pa.array(first, pa.bool_()))
