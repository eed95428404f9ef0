"""Our value for each claim of a paper, and the verdict that follows from it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....channel.units import to_db
from ....inputs.errors import InputError
from ...spec.exhibits import TableSpec
from ...spec.paper import Claim, Rows
from ...store.views import Results
from ..formats.numbers import MISSING, decimals
from ..formats.table import Column, Table
from ..formats.units import PER_CENT, Unit
from ..statistics.cells import Cells, read_study
from ..statistics.estimates import row_values
from ..statistics.intervals import ratio_of_means
from ..statistics.studies import Study
from ..statistics.units import asked_unit

_LEEWAY = 0.05
"""Relative. A paper's value has an error of its own, and states none."""
_NEAR = 0.25
"""Relative. A wide interval around a value that is further off confirms nothing."""


class Finding(NamedTuple):
    claim: Claim
    value: float
    low: float
    high: float
    """The ends of the 95% confidence interval; NaN where the instances are of one draw."""

    @property
    def verdict(self) -> str:
        if math.isnan(self.value):
            return "not measured"
        low, high = np.fmin(self.low, self.value), np.fmax(self.high, self.value)
        least, most = _agreeing(self.claim)
        if high < least or most < low:
            return f"differs: {self.claim.cause}" if self.claim.cause else "differs, cause unknown"
        if math.isinf(most - least):  # As for "above", which an interval on both sides leaves open.
            is_sure = least <= low and high <= most
        else:
            doubt = _NEAR * abs(self.value)
            is_sure = least - doubt <= self.value <= most + doubt
        return "reproduced" if is_sure else "too few samples to tell"


def _agreeing(claim: Claim) -> tuple[float, float]:
    """The least and the greatest value that agree with the paper."""
    if (stated := claim.paper) is not None:
        return stated - _LEEWAY * abs(stated), stated + _LEEWAY * abs(stated)
    least, most = claim.at_least, claim.at_most
    return -math.inf if least is None else least, math.inf if most is None else most


def find(results: Results, claim: Claim) -> Finding:
    try:
        return Finding(claim, *(_ratio if claim.over else _statistic)(results, claim))
    except InputError:  # As where no solver got far enough to have the counter.
        return Finding(claim, math.nan, math.nan, math.nan)


def claims_table(findings: list[Finding]) -> Table:
    cells = {
        "claim": [each.claim.claim for each in findings],
        "paper": [_stated(each.claim) for each in findings],
        "ours (95% interval)": list(map(_ours, findings)),
        "verdict": [each.verdict for each in findings],
    }
    note = (
        f"A claim is reproduced if our interval comes within {_LEEWAY:.0%} of the paper's value, "
        f"or meets the range that stands for its words, and our value is within {_NEAR:.0%} "
        "of that. Words with one limit need the whole interval on their side. "
        "A value without an interval is a count, or of one drop."
    )
    return Table([Column(*each, numeric=False) for each in cells.items()], 1, notes=[note])


def _study(results: Results, claim: Claim, rows: Rows) -> tuple[Study, TableSpec]:
    solvers = claim.among or (rows.solver,)
    spec = TableSpec(job=claim.job, value=(claim.value,), solvers=solvers, where=rows.where)
    return read_study(results, spec, (), spec.measures, warn=False), spec


def _statistic(results: Results, claim: Claim) -> list[float]:
    study, spec = _study(results, claim, claim)
    [(statistic, name)], cells = spec.entries, Cells(study, ())
    found = cells.estimate(measure := study.measure(name), statistic)
    own = list(cells.labels["solver"]).index(claim.solver)
    unit = PER_CENT if claim.unit == "%" else asked_unit(study, claim.unit, measure) or Unit("")
    return unit.convert([found.value[own], found.ci_low[own], found.ci_high[own]]).tolist()


def _ratio(results: Results, claim: Claim) -> list[float]:
    """Both sides share the random numbers of a drop, so each drop gives a pair of means."""
    assert claim.over is not None
    sides = []
    for rows in (claim, claim.over):
        study, spec = _study(results, claim, rows)
        values = pd.Series(row_values(study, study.measure(spec.measures[0])))
        sides.append(values.groupby(study.rows["placement"]).mean())
    ratio = np.array(ratio_of_means(*pd.concat(sides, axis="columns").dropna().to_numpy().T))
    return (
        to_db(ratio) if claim.unit == "dB" else ratio * (100 if claim.unit == "%" else 1)
    ).tolist()


def _stated(claim: Claim) -> str:
    if claim.paper is not None:
        return claim.says or _with_unit(f"{claim.paper:g}", claim.unit)
    ends = {"at least": claim.at_least, "at most": claim.at_most}
    span = " and ".join(f"{words} {end:g}" for words, end in ends.items() if end is not None)
    return f"{claim.says} (read as {_with_unit(span, claim.unit)})"


def _ours(finding: Finding) -> str:
    if not math.isfinite(finding.value):
        return MISSING
    ends = [end for end in (finding.low, finding.high) if math.isfinite(end)]
    places = min(decimals(max(map(abs, (finding.value, *ends))), 3), 3)
    places = 0 if not ends and finding.value.is_integer() else places
    text = _with_unit(f"{round(finding.value, places) + 0.0:.{places}f}", finding.claim.unit)
    interval = " to ".join(f"{round(end, places) + 0.0:.{places}f}" for end in ends)
    return f"{text} ({interval})" if len(ends) == 2 else text


def _with_unit(text: str, unit: str) -> str:
    return f"{text}{'' if unit == '%' else ' '}{unit}".rstrip()
