"""Says in plain words how good each heuristic is."""

import math
from typing import Any

from ....solvers.core.result import Sense, Trust
from ....solvers.core.tolerances import FEASIBILITY
from ....solvers.own.instance import is_own
from ..formats.numbers import counted, percent, percent_range
from ..statistics.aggregation import aggregate
from ..statistics.lineage import LATEST_HINT
from ..statistics.optimum import TRUSTS
from ..statistics.studies import Study


def findings(study: Study) -> list[str]:
    """A few sentences on each solver that left an instance unproven.

    Each is compared with the optimum, not with its rivals, and so on all the instances that it
    solved, at all sweep points. Another solver's misses then cannot change what is said of it.
    """
    pooled = aggregate(study, by=(), paired=False)
    statistics = pooled.statistics | {"distance_high": pooled.statistics[pooled.distance_ends[1]]}
    rows = (
        dict(zip(statistics, row, strict=True)) for row in zip(*statistics.values(), strict=True)
    )
    verdicts = [
        _finding(study, row)
        for row in rows
        if row["optimal"] + row["infeasible"] < row["instances"] or row["missed"]
    ]
    if verdicts and study.pools_specs():
        verdicts.append(
            "The spec was edited, and these sentences pool scenarios of an earlier spec with those "
            f"of the last run; {LATEST_HINT}."
        )
    return verdicts + _trusted(study) + _certified(study)


def _trusted(study: Study) -> list[str]:
    """What the bounds of a user's problem rest on."""
    if study.against_best_known:
        return [
            "No bound is known, so solvers are compared with the best known solution, which may be "
            f"far from the optimum. For bounds, give {study.problem} a function bound, or a "
            "function model and the job the solver exact."
        ]
    trust = study.rows.drop_duplicates("instance")["trust"].to_numpy()
    return [
        f"On {counted(count, 'instance')} {each}; it has no certificate."
        for each in Trust
        if (count := int((trust == TRUSTS.index(each)).sum()))
    ]


def _certified(study: Study) -> list[str]:
    if not (certified := study.certified).any():
        return []
    bounds = counted(int((study.proven & study.of_solvers_with(certified)).sum()), "bound")
    solvers = " and ".join(sorted(set(study.rows["solver"][certified])))
    return [f"Certified: {certified.sum():,} of the {bounds} of {solvers}. Check them with verify."]


def _finding(study: Study, row: dict[str, Any]) -> str:
    solver, solved = row["solver"], row["optimal"] + row["feasible"]
    if not solved and row["paired"]:
        sentences = [f"{solver} gave bounds, and no solution."]
    elif not solved:
        known = f", though {row['solvable']:,} of them have one" if row["solvable"] else ""
        sentences = [
            f"{solver} found no solution for {counted(row['instances'], 'sample')}{known}."
        ]
    elif math.isnan(row["distance_high"]) and not row["distance_low"] > 0:
        sentences = [
            f"{solver} {_misses(study, row)}.",
            "No proven bound limits its distance from the optimum; add the solver exact to the job."
            if math.isnan(row[f"best_{study.bound_column}"])
            else "Its distance from the optimum is no share of it, since the optimum may be 0.",
        ]
    else:
        sentences = [
            f"{solver} {_distance(study, row)}, and {_misses(study, row)}.",
            _basis(study, row),
        ]
    return " ".join([*sentences, *_failures(row)])


def _distance(study: Study, row: dict[str, Any]) -> str:
    if row["distance_high"] <= FEASIBILITY:
        return f"matches the {study.reference}"
    side = "above" if study.sense is Sense.MINIMISE else "below"
    distance = percent_range(row["distance_low"], row["distance_high"])
    return f"is {distance}% {side} the {study.reference}"


def _misses(study: Study, row: dict[str, Any]) -> str:
    answer = "solution" if is_own(study.problem) else "schedule"
    all_solvable = row["solvable"] == row["instances"]
    if not row["missed"]:
        return f"never missed a feasible {answer}{'' if all_solvable else ' known to exist'}"
    samples = "samples" if all_solvable else "samples known to have one"
    return f"missed a feasible {answer} in {percent(row['missed_share'])}% of the {samples}"


def _basis(study: Study, row: dict[str, Any]) -> str:
    solved, rated = row["optimal"] + row["feasible"], row["distance_instances"]
    some = "" if rated == solved else f"{rated:,} of "
    text = f"That is the mean over {some}the {counted(solved, 'sample')} that it solved"
    if (study.labels.nunique() > 1).any():
        text += " in the whole sweep"
    if row["distance_ci_high"] > FEASIBILITY:
        drop = ", for this one drop" if row["clustered_by"] == "sample" else ""
        interval = percent_range(row["distance_ci_low"], row["distance_ci_high"])
        text += f" (95% confidence: {interval}%{drop})"
    return f"{text}." + " The others have no bound, or their optimum may be 0." * bool(some)


def _failures(row: dict[str, Any]) -> list[str]:
    failures = [
        f"gave {counted(row['invalid'], 'invalid answer')}" if row["invalid"] else "",
        f"ended in {counted(row['error'], 'error')}" if row["error"] else "",
    ]
    return [f"It {' and '.join(filter(None, failures))}."] if any(failures) else []
