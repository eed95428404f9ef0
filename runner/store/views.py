"""A store's rows as SQL views."""

import glob
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pyarrow as pa

from ...solvers.core.result import Status
from ..spec.job import ID_LENGTH, REVISION_LENGTH, Job
from .axes import axes_of, column_name, parsed, shared_column
from .metrics import register_values, shown_metrics
from .records import LastRun, Record, last_runs
from .schema import CERTIFICATES, SCHEMA
from .store import Store

FAILED = f"status IN {tuple(status.value for status in Status if status.failed)}"
"""The SQL condition for a row whose task failed."""

POINT_ID, SOLVER_ID = "split_part(task_id, '-', 1)", "split_part(task_id, '-', 4)"
"""A task's id is POINT-DROP-SAMPLE-SOLVER."""

_HAS_REVISIONS = f"length({POINT_ID}) > {ID_LENGTH}"
_PROBLEM, _DRAW = (
    f"point[:{REVISION_LENGTH}]",
    f"point[{REVISION_LENGTH + 1}:{2 * REVISION_LENGTH}]",
)
_EDITED_POINTS = f"""
    SELECT (job, point) FROM (
        SELECT job, problem, params, scenario, seed, instance_file, {POINT_ID} AS point,
            max(stored_at) AS last_at
        FROM stored_rows WHERE {_HAS_REVISIONS} GROUP BY ALL
    )
    QUALIFY {_PROBLEM} <> arg_max({_PROBLEM}, last_at) OVER (PARTITION BY job, problem)
        OR {_DRAW} <> arg_max({_DRAW}, last_at) OVER (
            PARTITION BY job, problem, scenario ->> 'draw'
        )
        OR scenario IS NOT NULL AND point <> arg_max(point, last_at) OVER (
            PARTITION BY job, problem, params, scenario, seed
        )
"""
"""Those of a user's problem, draw or data, where their job has run with another version since."""

_NO_POINT = {"job": "", "point": "", "drops": 0, "samples": 0}
_COLUMNS = ", ".join(f'"{name}"' for name in SCHEMA.names)


@dataclass(frozen=True)
class Results:
    """An open store. Its views both have the schema's columns, then one for each axis.

    `results` has the newest row of each solver label on each instance of each job. `history` has
    every row, also those that edited code, a new limit or a retry has replaced.
    """

    store: Store
    sql: duckdb.DuckDBPyConnection
    axes: tuple[str, ...]
    """The columns that tell sweep points apart, in the order of the spec."""
    job_axes: Mapping[str, tuple[str, ...]]
    """Those of `axes` that each job sweeps."""
    records: Sequence[Record]
    """Of the store's runs, oldest first."""
    has_certificates: bool = False
    """Whether there are any in the view `certificates`, which joins rows on run_id and task_id."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (*SCHEMA.names, *self.axes)


def quote_name(name: str) -> str:
    """Any text as an SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def quote_text(text: str) -> str:
    """Any text as an SQL string."""
    return "'" + text.replace("'", "''") + "'"


def connect(
    parts: Sequence[Path], only: Mapping[str, LastRun] | None = None
) -> duckdb.DuckDBPyConnection:
    """A private database with two views of the parts: `stored_rows` and `newest_rows`.

    Of the jobs in `only`, they hold the tasks of that run alone.
    """
    sql = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "temp_directory": "",
            "python_enable_replacements": False,
        }
    )
    sql.execute("SET TimeZone = 'UTC'")
    # In a Jupyter kernel without ipywidgets the bar is off, and the setting is refused.
    with suppress(duckdb.InvalidInputException):
        sql.execute("SET enable_progress_bar = false")
    _register_parts(sql, "all_rows", parts, SCHEMA)
    condition = _in_last_run(sql, only) if only else "true"
    # Replaced rows are few, so they are listed once, and no query needs a window over wide rows.
    sql.execute(f"""
        CREATE VIEW stored_rows AS FROM all_rows WHERE {condition};
        CREATE TABLE replaced_rows AS
            SELECT row_position FROM stored_rows
            WHERE hash(job, instance_id, solver) IN (
                SELECT hash(job, instance_id, solver) FROM stored_rows
                GROUP BY 1 HAVING count(*) > 1
            )
            QUALIFY row_number() OVER (
                PARTITION BY job, instance_id, solver ORDER BY stored_at DESC, row_position DESC
            ) > 1
            UNION  -- A file that was edited holds a new instance.
            SELECT row_position FROM stored_rows WHERE instance_file IS NOT NULL
            QUALIFY row_number() OVER (
                PARTITION BY job, instance_file, solver ORDER BY stored_at DESC, row_position DESC
            ) > 1
            UNION
            SELECT row_position FROM stored_rows
            WHERE {_HAS_REVISIONS} AND (job, {POINT_ID}) IN ({_EDITED_POINTS});
        CREATE VIEW newest_rows AS FROM stored_rows ANTI JOIN replaced_rows USING (row_position);
    """)
    return sql


def _register_parts(
    sql: duckdb.DuckDBPyConnection, view: str, parts: Sequence[Path], schema: pa.Schema
) -> None:
    if parts:
        files = ", ".join(quote_text(glob.escape(str(part))) for part in parts)
        source = f"read_parquet([{files}], hive_partitioning = false)"
        position = "(file_index::BIGINT << 32) + file_row_number"
    else:
        source, position = f"none_of_{view}", "0::BIGINT"
        sql.register(source, schema.empty_table())
    columns = ", ".join(map(quote_name, schema.names))
    sql.execute(f"CREATE VIEW {view} AS SELECT {columns}, {position} AS row_position FROM {source}")


def register_certificates(sql: duckdb.DuckDBPyConnection, parts: Sequence[Path]) -> None:
    """Add the view `stored_certificates`, and `certificates` with the strongest of each solve."""
    _register_parts(sql, "stored_certificates", parts, CERTIFICATES)
    sql.execute("""
        CREATE VIEW certificates AS
        SELECT run_id, task_id, bound, complete, certificate FROM stored_certificates
        WHERE row_position IN (
            SELECT arg_max(row_position, if(sense = 'min', bound, -bound)) FROM stored_certificates
            GROUP BY run_id, task_id
        )
    """)


def last_points(sql: duckdb.DuckDBPyConnection, job: str, run: LastRun) -> list[str]:
    """The ids of the points of a job's last run."""
    query = f"""
        SELECT arg_max({POINT_ID}, stored_at) FROM all_rows WHERE job = ?
        GROUP BY params, instance_file
    """
    return run.points or [point for (point,) in sql.execute(query, [job]).fetchall()]


def _in_last_run(sql: duckdb.DuckDBPyConnection, runs: Mapping[str, LastRun]) -> str:
    """An SQL condition. Imported solutions, which have no limit, go with their instances."""
    points = [
        {"job": job, "point": point, "drops": run.drops, "samples": run.samples}
        for job, run in runs.items()
        for point in last_points(sql, job, run)
    ]
    solvers = [
        {"job": job, "label": label, "id": solver_id}
        for job, run in runs.items()
        for label, solver_id in run.solvers.items()
    ]
    sql.register("last_points", pa.Table.from_pylist(points or [_NO_POINT]))
    sql.register("last_solvers", pa.Table.from_pylist(solvers))
    return f"""
        job NOT IN (SELECT job FROM last_solvers) OR EXISTS (
            FROM last_points WHERE job = all_rows.job AND point = {POINT_ID}
                AND "drop" < drops AND "sample" < samples
        ) AND (time_limit_s IS NULL OR EXISTS (
            FROM last_solvers WHERE job = all_rows.job AND label = solver AND id = {SOLVER_ID}
        ))
    """


def register_job(sql: duckdb.DuckDBPyConnection, job: Job) -> None:
    """Add the view `job_rows`: the stored rows that answer a task of `job`, under any labels.

    Its further columns say which task: `point_index`, `solver_index`, and `current`, which is
    true for a row that readers show under the job's own labels.
    """
    points = {
        "point_index": range(len(job.points)),
        "point_id": [point.id for point in job.points],
        "point_params": [point.params_json for point in job.points],
        "point_file": pa.array([point.file_name for point in job.points], pa.string()),
        "job_name": [job.name] * len(job.points),
    }
    solvers = {
        "solver_index": range(len(job.solvers)),
        "solver_id": [solver.id for solver in job.solvers],
        "solver_label": [solver.label for solver in job.solvers],
    }
    sql.register("job_points", pa.table(points))
    sql.register("job_solvers", pa.table(solvers))
    sql.execute(f"""
        CREATE VIEW job_rows AS
        SELECT stored_rows.*, point_index, solver_index,
            job = job_name AND solver = solver_label AND params = point_params
                AND instance_file IS NOT DISTINCT FROM point_file
                AND row_position NOT IN (FROM replaced_rows) AS current
        FROM stored_rows
        JOIN job_points ON {POINT_ID} = point_id
        JOIN job_solvers ON {SOLVER_ID} = solver_id
        WHERE "drop" < {job.drops:d} AND "sample" < {job.samples:d}
    """)


def open_results(store: Store, job: Job | None = None, *, latest: bool = False) -> Results:
    """All that the store holds, or with `job` only the rows of that job's tasks.

    With `latest` it is as if each job's last run had gone into a fresh store.
    """
    parts, records = store.sound_parts(), store.runs()
    sql = connect(parts, last_runs(records) if latest else None)
    register_certificates(sql, certificates := store.sound_parts("certificates"))
    _confine(sql, [*parts, *certificates])
    shown = "newest_rows"
    if job is not None:
        register_job(sql, job)
        shown = "(FROM job_rows WHERE current)"
    points = sql.execute(
        "SELECT job, params, scenario FROM stored_rows GROUP BY ALL ORDER BY min(stored_at), 2"
    ).fetchall()
    shown_points = set(points)
    if job is not None or sql.execute("FROM replaced_rows LIMIT 1").fetchall():
        query = f"SELECT DISTINCT job, params, scenario FROM {shown}"
        shown_points = set(sql.execute(query).fetchall())
    points_of_job = defaultdict(list)
    for point in points:
        if point in shown_points:
            points_of_job[point[0]].append(point)
    swept = {name: axes_of(its_points) for name, its_points in points_of_job.items()}
    axes = dict.fromkeys(axis for names in swept.values() for axis in names)

    keys = {
        f"point_{name}": pa.array([point[index] for point in points], pa.string())
        for index, name in enumerate(("job", "params", "scenario"))
    }
    values = [parsed(scenario) | parsed(params) for _, params, scenario in points]
    columns = {
        column_name(axis): shared_column(
            [point.get(axis) for point in values],
            [axis in swept.get(job, ()) for job, *_ in points],
        )
        for axis in axes
    }
    sql.register("sweep_points", pa.table(keys | columns))
    selected, own_metrics = ", ".join([_COLUMNS, *map(quote_name, columns)]), ""
    if metrics := shown_metrics(records, latest=latest or job is not None):
        _register_metrics(sql, store, metrics)
        merged = "json_merge_patch(metrics, coalesce(own, '{}'))::VARCHAR AS metrics"
        selected = selected.replace('"metrics"', merged, 1)
        own_metrics = "LEFT JOIN own_metrics USING (job, run_id, task_id)"
    for view, rows in (("results", shown), ("history", "stored_rows")):
        sql.execute(f"""
            CREATE VIEW {view} AS SELECT {selected} FROM {rows} {own_metrics}
            LEFT JOIN sweep_points ON job = point_job AND params IS NOT DISTINCT FROM point_params
                AND scenario IS NOT DISTINCT FROM point_scenario
        """)
    job_axes = {name: tuple(map(column_name, names)) for name, names in swept.items()}
    return Results(store, sql, tuple(columns), job_axes, records, bool(certificates))


def _register_metrics(
    sql: duckdb.DuckDBPyConnection, store: Store, metrics: list[dict[str, str]]
) -> None:
    register_values(sql, store, {metric["metric_id"] for metric in metrics})
    sql.register("shown_metrics", pa.Table.from_pylist(metrics))
    sql.execute("""
        CREATE TABLE own_metrics AS
        SELECT job, run_id, task_id, json_group_object(key, value) AS own FROM (
            SELECT job, run_id, task_id, key, min(value) AS value
            FROM metric_values JOIN shown_metrics USING (metric_id) WHERE isfinite(value)
            GROUP BY ALL
        ) GROUP BY ALL
    """)


def _confine(sql: duckdb.DuckDBPyConnection, parts: Sequence[Path]) -> None:
    """Let the database reach no file but the parts, for good, since it will run users' SQL."""
    paths = {spelling for part in parts for spelling in (str(part), glob.escape(str(part)))}
    sql.execute(f"""
        SET allowed_paths = [{", ".join(map(quote_text, paths))}];
        SET enable_external_access = false;
        SET lock_configuration = true
    """)
