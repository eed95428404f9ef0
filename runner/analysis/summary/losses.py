"""Why a solver loses: its worst instances, and the constraints that it breaks."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ....solvers.core.tolerances import FEASIBILITY
from ...store.views import Results, quote_name
from ..formats.numbers import counted, label, number, percent, percent_range
from ..formats.pictures import draw_side_by_side
from ..formats.table import Column, Section, Table
from ..rows.stored_row import Row, recall
from ..statistics.estimates import row_values
from ..statistics.measures import Measure
from ..statistics.optimum import INSTANCE_KEY
from ..statistics.studies import Study
from ..statistics.units import shown_unit

_MOST_CONSTRAINTS = 8
_PROVEN_GAP = 1e-3


class Loss(NamedTuple):
    row: Row
    least: float
    most: float
    """The ends of its distance from the optimum; NaN for a miss."""
    best_objective: float
    best_bound: float


def worst_losses(
    results: Results, study: Study, solver: str, count: int, *, missed: bool = False
) -> list[Loss]:
    """The solutions that are farthest from the best known, or else the instances that it missed."""
    distance = Measure("distance")
    rows = study.rows.assign(
        least=row_values(study, distance, least=True), most=row_values(study, distance)
    )
    is_loss = row_values(study, Measure("missed")) > 0 if missed else rows["objective"].notna()
    own = rows.loc[is_loss & (rows["solver"] == solver)]
    ranks = own.assign(rank=own["least"].round(9).fillna(0.0), open=own["most"].fillna(0.0))
    worst = ranks.nlargest(count, ["rank", "open", "instance_key"])
    query = f"""
        SELECT {INSTANCE_KEY} AS instance_key, {", ".join(map(quote_name, results.columns))}
        FROM selected WHERE job = ? AND solver = ? AND list_contains(?::UBIGINT[], {INSTANCE_KEY})
    """
    found = results.sql.sql(query, params=[study.job, solver, worst["instance_key"].tolist()])
    stored = {row["instance_key"]: row for row in found.to_arrow_table().to_pylist()}
    return [
        Loss(stored[each["instance_key"]], *(each[name] for name in Loss._fields[1:]))
        for each in worst.to_dict("records")
    ]


def losses_section(
    results: Results,
    study: Study,
    solver: str,
    losses: list[Loss],
    count: int,
    unit_name: str | None,
) -> Section:
    own = (study.rows["solver"] == solver).to_numpy()
    misses = int(np.nansum(row_values(study, Measure("missed"))[own]))
    behind = int((row_values(study, Measure("distance"), least=True)[own] > FEASIBILITY).sum())
    missed = worst_losses(results, study, solver, count, missed=True) if misses else []
    tables = [
        _instances(results, study, losses, "Its worst solutions", unit_name),
        _instances(results, study, missed, "Instances with a solution that it missed", unit_name),
        _constraints(results, study, solver),
    ]
    finding = (
        f"Of {counted(int(own.sum()), 'instance')}, {solver} is behind the best known solution on "
        f"{behind:,}, and missed a solution on {misses:,}."
    )
    return Section([each for each in tables if each.rows], solver, [finding])


def draw_loss(results: Results, study: Study, loss: Loss) -> Figure:
    """Its solution beside the best one that the store has of the same instance."""
    query = f"""
        SELECT {", ".join(map(quote_name, results.columns))} FROM history
        WHERE instance_id = ? AND objective = ? ORDER BY solver = ?, gap NULLS LAST LIMIT 1
    """
    row, unit = loss.row, shown_unit(study, None)
    best = results.sql.sql(query, params=[row["instance_id"], loss.best_objective, row["solver"]])
    [best] = best.to_arrow_table().to_pylist()
    gap = abs(loss.best_objective - loss.best_bound) / abs(loss.best_objective or np.nan)
    standing = "best known" if not gap <= _PROVEN_GAP else "optimal"
    standing += f", proven within {percent(gap)}%" * bool(gap > FEASIBILITY)

    def title(row: Row) -> str:
        return f"{row['solver']}: {number(float(unit.convert(row['objective'])))} {unit.name}"

    instance, solution = recall(results, best)
    solutions = {title(row): recall(results, row)[1]} if row["solution"] else {}
    return draw_side_by_side(instance, solutions | {f"{title(best)} ({standing})": solution})


def _instances(
    results: Results, study: Study, losses: list[Loss], title: str, unit_name: str | None
) -> Table:
    unit, rows = shown_unit(study, unit_name), [loss.row for loss in losses]
    keys = [*results.job_axes[study.job], "instance_file", "drop", "sample"]
    columns = [Column("instance_id", [row["instance_id"] for row in rows], numeric=False)]
    columns += [
        Column(key, [label(row[key]) for row in rows])
        for key in keys
        if any(row[key] is not None for row in rows)
    ]

    def levels(values: list[float]) -> list[str]:
        return list(map(number, unit.convert(values)))

    best = Column("best known", levels([loss.best_objective for loss in losses]), unit=unit.name)
    if all(row["objective"] is None for row in rows):
        return Table(
            [*columns, best, Column("status", [row["status"] for row in rows], False)], 1, title
        )
    own = Column(study.quantity, levels([row["objective"] for row in rows]), unit=unit.name)
    distances = Column(
        "distance", [percent_range(loss.least, loss.most) for loss in losses], unit="%"
    )
    return Table([*columns, own, best, distances], 1, title)


def _constraints(results: Results, study: Study, solver: str) -> Table:
    query = f"""
        SELECT split_part(message, ':', 1) AS name, count(*) AS answers, min(instance_id),
            arg_min(trim(regexp_replace(message, '^[^:]*:?', '')), instance_id)
        FROM selected WHERE job = ? AND solver = ? AND status = 'invalid'
        GROUP BY name ORDER BY answers DESC, name LIMIT {_MOST_CONSTRAINTS}
    """
    found = results.sql.execute(query, [study.job, solver]).fetchall()
    headers = ("constraint", "answers", "for example", "where")
    columns = [
        Column(name, [label(row[at]) for row in found], name == "answers")
        for at, name in enumerate(headers)
    ]
    return Table(
        columns, 1, "Constraints that it broke", ["The checker names an answer's first fault."]
    )
