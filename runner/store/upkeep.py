"""Merging and compacting stores.

Both write a row's new home before they delete its old one. So an interruption can leave a row
twice, which readers show once and the next compaction removes, but never not at all.
"""

import logging
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from .parts import decode_part, is_own
from .store import Store
from .views import connect

_ROW_IDENTITY = ("run_id", "task_id", "job", "solver", "stored_at")
_PART_BYTES = 128 << 20
"""Of rows in memory; on disk a part is several times smaller."""
_log = logging.getLogger(__name__)


def merge(source: Store, target: Store) -> int:
    """Copy to `target` all that it lacks. Returns the number of parts copied."""
    # Side files go first, so that no row arrives without what explains it.
    for folder in ("files", "runs", "metrics"):
        with target.access("read"):
            present = set(target.location.names(folder, recursive=True))
        with source.access("read"):
            for name in source.location.names(folder, recursive=True):
                if name not in present:
                    target.write(f"{folder}/{name}", source.location.read(f"{folder}/{name}"))
    held = target.sound_parts(set_aside=True)
    present = set(target.part_names())
    missing = [part for part in source.sound_parts() if part.name not in present]
    if held and missing:
        _warn_of_rivals(held, missing, target.name, source.name)
    for part in missing:
        with source.access("read"):
            target.write(f"results/{part.name}", part.read_bytes())
    return len(missing)


def _warn_of_rivals(held: list[Path], added: list[Path], target: str, source: str) -> None:
    """Only two machines' clocks say which of two versions of a task is the newer."""
    rivals = connect([*held, *added]).execute(f"""
        SELECT job, solver, count(*), count(*) FILTER (added_wins) FROM (
            SELECT job, solver, arg_max(added, stored_at) AS added_wins
            FROM (SELECT *, row_position >> 32 >= {len(held):d} AS added FROM stored_rows)
            GROUP BY job, solver, coalesce(instance_file, instance_id)
            HAVING arg_max(task_id, stored_at) FILTER (added)
                <> arg_max(task_id, stored_at) FILTER (NOT added)
        ) GROUP BY ALL ORDER BY ALL
    """)
    for job, solver, tasks, won in rivals.fetchall():
        counts = {f"from {source}": won, f"that {target} already held": tasks - won}
        shown = " and ".join(f"the {count:,} {origin}" for origin, count in counts.items() if count)
        _log.warning(
            f"job {job}: the stores hold two versions of {tasks:,} of the rows of {solver}. Those "
            f"with the later time are shown: {shown}. If a clock was wrong, run the job into "
            f"{target}, which brings back the version that you have now"
        )


def compact(store: Store) -> tuple[int, int]:
    """Rewrite the parts as a few large ones. Returns the number of parts before and after."""
    parts = [part for part in store.sound_parts(set_aside=True) if is_own(part.name)]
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
    return len(parts), sum(map(is_own, store.part_names()))


def _first_sightings(rows: pa.Table, seen: set[str | None]) -> pa.Table:
    """Without the copies that an interrupted compaction or a repeated merge has left."""
    identity = [rows[name].cast(pa.string()) for name in _ROW_IDENTITY]
    keys = pc.call_function("binary_join_element_wise", [*identity, pa.scalar("\0")])
    first = []
    for key in keys.to_pylist():
        first.append(key is None or key not in seen)
        seen.add(key)
    return rows.filter(pa.array(first, pa.bool_()))
