"""Checks what a row of results states against its instance, its solution and its certificate.

`wavebound verify` and a paper's supplement both run this, so it needs only NumPy.
"""

import importlib
import json
import math
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .certificate import Refusal, Verifier, proven_bound, reaches
from .tolerances import SMALLEST_GAP
from .violation import Violation

Row = Mapping[str, Any]
"""Some columns of a store. `certified` is None without a certificate, and false for one that proves
only its `certified_bound`. `solution` and `certificate` are JSON."""


class Judges(NamedTuple):
    """The parts of a problem that an audit trusts."""

    read_solution: Callable[[Any], Any]
    check: Callable[[Any, Any], float]
    verifier: Callable[[Any], Verifier[Any]] | None


class Audit(NamedTuple):
    faults: list[str]
    counts: Counter[str]
    """What has passed, and whether the row has failed."""


def audit(row: Row, instance: Any, judges: Judges) -> Audit:
    faults, counts = [], Counter(rows=1)
    for step in (_check_solution, _check_bound):
        try:
            counts[step(row, instance, judges)] += 1
        except (Violation, Refusal, ValueError) as fault:
            part = "solution" if step is _check_solution else "certificate"
            faults.append(f"its {part} fails: {fault}")
    counts["failed"] = len(faults) > 0
    return Audit(faults, counts)


def summary(counts: Counter[str]) -> str:
    bounds = [f"{counts['certified']:,} certified"]
    bounds += [
        f"{counts[key]:,} {key}" for key in ("in part", "without certificate") if counts[key]
    ]
    return (
        f"Rows: {counts['rows']:,} checked, {counts['failed']:,} failed. "
        f"Solutions: {counts['solutions']:,} feasible. Bounds: {', '.join(bounds)}."
    )


def _check_solution(row: Row, instance: Any, judges: Judges) -> str:
    if row["objective"] is None and row["status"] not in ("optimal", "feasible"):
        return "unsolved"
    value = judges.check(instance, judges.read_solution(json.loads(row["solution"] or "null")))
    for stated in (
        row["objective"],
        row["upper_bound" if row["sense"] == "min" else "lower_bound"],
    ):
        if stated is None or not math.isclose(value, stated, rel_tol=SMALLEST_GAP):
            raise ValueError(f"it has the value {value:.10g}, and the row states {stated}")
    return "solutions"


def _check_bound(row: Row, instance: Any, judges: Judges) -> str:
    sign = 1 if row["sense"] == "min" else -1
    stated = row["lower_bound" if sign > 0 else "upper_bound"]
    stated = sign * math.inf if row["status"] == "infeasible" else stated
    if row["certified"] is None or judges.verifier is None:
        return "unbounded" if stated is None else "without certificate"
    if row["certificate"] is None:
        raise Refusal("it is missing; run the job again")
    verifier = judges.verifier(instance)
    proven = proven_bound(verifier, row["problem"], json.loads(row["certificate"]))
    claimed = stated if row["certified"] else row["certified_bound"]
    if sign != verifier.sign:
        raise ValueError(f"the sense of {row['problem']} is not {row['sense']}")
    if claimed is not None and not reaches(proven, claimed, sign):
        wanted = "infeasible" if math.isinf(claimed) else f"{claimed:.10g}"
        raise ValueError(f"it proves {proven:.10g}, and the row states {wanted}")
    return "unbounded" if stated is None else "certified" if row["certified"] else "in part"


def audit_supplement(folder: Path) -> int:
    """Check every row of an unpacked supplement. Returns the exit code."""
    counts: Counter[str] = Counter()
    for row in json.loads((folder / "rows.json").read_text("utf-8")):
        names = ("instance", "solution", "checker", "verifier")
        parts = [importlib.import_module(f"..{row['problem']}.{n}", __package__) for n in names]
        judges = Judges(parts[1].Solution.from_dict, parts[2].check, parts[3].Verifier)
        try:
            keys = ("instance", "solution", "certificate")
            texts = {key: row[key] and (folder / row[key]).read_text("utf-8") for key in keys}
            instance = parts[0].Instance.from_dict(json.loads(texts["instance"]))
            faults, own = audit(row | texts, instance, judges)
        except (OSError, ValueError) as error:
            faults, own = [f"its files cannot be read: {error}"], Counter(rows=1, failed=1)
        counts += own
        for fault in faults:
            print(f"{row['solver']!a} on {row['instance']}: {fault}")
    print(summary(counts))
    return int(counts["failed"] > 0)
