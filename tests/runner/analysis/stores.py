"""Stores of made-up rows, whose statistics can be worked out on paper."""

import datetime
import json
import zlib

import pyarrow as pa

from wavebound.runner.store.schema import SCHEMA
from wavebound.runner.store.store import Store
from wavebound.solvers.core.result import relative_gap

_START = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)


def row(solver, objective=None, bound=None, *, drop=0, sample=0, params=None, minute=0, **columns):
    """A row as a worker would store it. `bound` is the side that is not the objective."""
    params = json.dumps(params or {})
    sides = (objective, bound) if columns.get("sense") == "max" else (bound, objective)
    gap = relative_gap(*sides)
    status = "unknown" if objective is None else "optimal" if gap == 0 else "feasible"
    point = zlib.crc32(f"{params}{columns.get('instance_file')}{columns.get('seed')}".encode())
    instance_id = f"{point:08x}-{drop}-{sample}"
    return {
        "job": "job",
        "problem": "scfdma",
        "instance_id": instance_id,
        "solver": solver,
        "drop": drop,
        "sample": sample,
        "params": params,
        "status": status,
        "objective": objective,
        "lower_bound": sides[0],
        "upper_bound": sides[1],
        "gap": gap,
        "seconds": 1.0,
        "counters": "{}",
        "metrics": "{}",
        "sense": "min",
        "quantity": "power",
        "unit": "W",
        "seed": 1,
        "task_id": f"{instance_id}-{columns.pop('version', 'v1')}",
        "stored_at": _START + datetime.timedelta(minutes=minute),
    } | {name: json.dumps(v) if isinstance(v, dict) else v for name, v in columns.items()}


def store_of(folder, rows):
    """The folder, once it is a store with these rows added."""
    store = Store.create(folder)
    if rows:
        store.add_rows(pa.Table.from_pylist(rows, SCHEMA))
    return folder


def sweep_rows():
    """On a drop d at u users, the optimum is u·(1 + d) W and `quick` needs 10% more."""
    trace = [
        {"seconds": 0.1, "iteration": 0, "lower_bound": 0.5, "upper_bound": 3.0},
        {"seconds": 0.5, "iteration": 4, "lower_bound": 2.0, "upper_bound": 2.0},
    ]
    rows = []
    for users in (2, 4):
        for drop in range(3):
            optimum, place = users * (1.0 + drop), {"params": {"users": users}, "drop": drop}
            rows.append(row("exact", optimum, optimum, trace=trace, counters={"nodes": 7}, **place))
            rows.append(row("quick", 1.1 * optimum, seconds=0.01 * (1 + drop), **place))
    return rows
