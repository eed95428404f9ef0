"""Finds one stored row, and brings back its instance and its solution."""

import logging
from pathlib import Path
from typing import Any

from ....inputs.documents.json_text import parse_json
from ....inputs.errors import InputError
from ....solvers.core.instance import BaseInstance
from ....solvers.core.solution import BaseSolution
from ....solvers.core.violation import Violation
from ....solvers.own.instance import OwnInstance
from ...files.instances import write_instance
from ...files.writing import make_folder, write_file
from ...store.problems import stored_problem
from ...store.recall import Recall
from ...store.views import Results, quote_name
from ..formats.numbers import label
from .selection import Selection, row_order

Row = dict[str, Any]

_log = logging.getLogger(__name__)


def find_row(
    results: Results,
    selection: Selection,
    instance_id: str | None = None,
    *,
    solved: bool = False,
) -> Row:
    """The first selected row, or the first with a solution if it must be `solved`."""
    selection.apply(results)
    condition = "($id IS NULL OR instance_id = $id)"
    found = results.sql.execute(
        f"""
        SELECT min(instance_id) OVER () < max(instance_id) OVER (), count(objective) OVER (),
            job, instance_id, solver
        FROM selected WHERE {condition}
        ORDER BY $solved AND objective IS NULL, {row_order(results)} LIMIT 1
        """,
        {"id": instance_id, "solved": solved},
    ).fetchall()
    if not found:
        wanted = f"no row of the instance {instance_id!r}" if instance_id else "no row"
        raise InputError(
            f"{results.store.name}: {wanted} matches; `wavebound query` lists the rows"
        )
    several_instances, solutions, *key = found[0]
    row = read_row(results, *key)
    if solved and not solutions:
        raise InputError(f"{describe(results, row)} has no solution: its status is {row['status']}")
    if solutions > 1 if solved else several_instances:
        _log.warning(
            "several rows match, and the first is taken; choose with an instance_id, --solver or "
            "--where"
        )
    return row


def read_row(results: Results, job: str, instance_id: str, solver: str) -> Row:
    columns = ", ".join(map(quote_name, results.columns))
    query = f"SELECT {columns} FROM results WHERE job = ? AND instance_id = ? AND solver = ?"
    return results.sql.sql(query, params=[job, instance_id, solver]).to_arrow_table().to_pylist()[0]


def describe(results: Results, row: Row) -> str:
    return f"{row['solver']} on {describe_instance(results, row)}"


def describe_instance(results: Results, row: Row) -> str:
    names = (*results.job_axes[row["job"]], *(() if row["instance_file"] else ("drop", "sample")))
    place = [row["instance_file"], *(f"{n} {label(row[n])}" for n in names if row[n] is not None)]
    return f"instance {row['instance_id']} ({', '.join(filter(None, place))})"


def recall(results: Results, row: Row) -> tuple[BaseInstance, BaseSolution]:
    """The instance of a solved row, and its solution.

    That of a built-in problem is checked once more, since its instance may have been drawn anew.
    """
    stored = stored_problem(results.store, results.records, row)
    problem = stored.problem
    instance = problem.adopted(Recall(results.store).instance(row))
    solution = problem.solution.from_dict(parse_json(row["solution"] or "null"))
    try:
        if stored.outline is None:
            problem.check(instance, solution)
    except Violation as violation:
        raise InputError(f"the stored solution does not fit its instance: {violation}") from None
    return instance, solution


def export_row(results: Results, row: Row, path: Path, solution_path: Path | None = None) -> None:
    """Write the row's instance, for `solve`, and its solution, for `check`."""
    if solution_path and solution_path.suffix.lower() != ".json":
        raise InputError(f"{solution_path}: a solution is written as a .json file")
    if solution_path and solution_path.resolve() == path.resolve():
        raise InputError(f"{path}: the instance and the solution need a file each")
    stored = stored_problem(results.store, results.records, row)
    instance = stored.problem.adopted(Recall(results.store).instance(row))
    if stored.outline:
        instance = OwnInstance(stored.reference_from(path.parent), instance.to_arrays())
    make_folder(path.parent)
    write_instance(instance, path)
    if solution_path:
        write_file(solution_path, f"{row['solution']}\n".encode())
