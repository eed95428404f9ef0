"""Merging and compacting stores.

Both write a row's new home before they delete its old one. So an interruption can leave a row
twice, which readers show once and the next compaction removes, but never not at all.
"""

import logging
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from .parts import decode_part, is_own
from .schema import SCHEMAS
from .store import Store
from .views import connect

_IDENTITIES = {
    "results": ("run_id", "task_id", "job", "solver", "stored_at"),
    "certificates": ("run_id", "task_id", "bound"),
    "instances": ("instance_digest",),
}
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
    return sum(_copy_parts(source, target, folder) for folder in SCHEMAS)


def _copy_parts(source: Store, target: Store, folder: str) -> int:
    held = target.sound_parts(folder, set_aside=True)
    present = set(target.part_names(folder))
    missing = [part for part in source.sound_parts(folder) if part.name not in present]
    if held and missing and folder == "results":
        _warn_of_rivals(held, missing, target.name, source.name)
    for part in missing:
        with source.access("read"):
            target.write(f"{folder}/{part.name}", part.read_bytes())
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
    before, after = zip(*(_compact(store, folder) for folder in SCHEMAS), strict=True)
    return sum(before), sum(after)


def _compact(store: Store, folder: str) -> tuple[int, int]:
    parts = [part for part in store.sound_parts(folder, set_aside=True) if is_own(part.name)]
    seen: set[str | None] = set()
    tables: list[pa.Table] = []
    names: list[str] = []
    for part in parts:
        with store.access("read"):
            rows = decode_part(part.read_bytes(), SCHEMAS[folder])
        tables.append(_first_sightings(rows, _IDENTITIES[folder], seen))
        names.append(part.name)
        if part is parts[-1] or sum(table.nbytes for table in tables) >= _PART_BYTES:
            if (rows := pa.concat_tables(tables)).num_rows:
                store.add_rows(rows, folder)
            with store.access("write"):
                for name in names:
                    store.location.delete(f"{folder}/{name}")
            tables, names = [], []
    return len(parts), sum(map(is_own, store.part_names(folder)))


def _first_sightings(rows: pa.Table, names: tuple[str, ...], seen: set[str | None]) -> pa.Table:
    """Without the copies that an interrupted compaction or a repeated merge has left."""
    identity = [rows[name].cast(pa.string()) for name in names]
    keys = pc.call_function("binary_join_element_wise", [*identity, pa.scalar("\0")])
    first = []
    for key in keys.to_pylist():
        first.append(key is None or key not in seen)
        seen.add(key)
    return rows.filter(pa.array(first, pa.bool_()))
