"""What a figure or a table is made of: one study, and a measure's statistic in its cells."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ....inputs.errors import InputError, unknown_name
from ...spec.exhibits import ITEM, Exhibit, Listed
from ...store.views import Results
from ..formats.numbers import counted
from ..formats.words import value_text
from ..rows.selection import Selection
from .estimates import COUNTS, Estimates, estimate
from .measures import COSTS, OUTCOMES, Measure
from .pairing import Pairing
from .series import require_known
from .studies import INSTANCE_KEYS, SCENARIO, Study, read_studies


def read_study(
    results: Results,
    exhibit: Exhibit,
    keys: Sequence[str],
    measures: Sequence[str],
    *,
    warn: bool = True,
) -> Study:
    """The rows that an exhibit selects, which must be of one job and one quantity."""
    for key in keys:
        require_key(key, results.axes)
    by = [
        key for key in dict.fromkeys([*results.axes, *keys]) if key != ITEM or key in results.axes
    ]
    selection = Selection(exhibit.job, tuple(exhibit.solvers), exhibit.where)
    studies = read_studies(results, selection, by, tuple(measures), warn=warn).studies
    if not studies:
        raise InputError(f"{results.store.name}: there are no results")
    if len(jobs := dict.fromkeys(study.job for study in studies)) > 1:
        raise InputError(f"the store has several jobs; choose one with --job: {', '.join(jobs)}")
    if len(studies) > 1:
        quantities = " and ".join(f"'{study.quantity}'" for study in studies)
        raise InputError(f"the rows measure {quantities}; choose with --where \"quantity = '...'\"")
    return studies[0].by_item() if ITEM in keys and ITEM not in by else studies[0]


def require_key(key: str, axes: Collection[str]) -> None:
    valid = (*axes, "solver", *INSTANCE_KEYS, ITEM)
    if key not in valid and not key.startswith(SCENARIO):
        raise InputError(unknown_name("swept key", key, valid))


def varying_keys(study: Study) -> list[str]:
    """The keys with several values, those with the most first."""
    counts = {str(key): len(values.unique()) for key, values in study.labels.items()}
    return sorted((key for key in counts if counts[key] > 1), key=lambda key: -counts[key])


def pooling_notes(study: Study, keys: Sequence[str]) -> list[str]:
    """What a statistic for each value of `keys` mixes, which its reader cannot see."""
    keys = [key for key in keys if key != "solver"]
    hidden = (key for key in varying_keys(study) if key not in keys)
    pooled = [key for key in hidden if study.varies(key, [*keys, "solver"])]
    notes = [f"All values of {' and '.join(pooled)} are pooled; --where picks one."] * bool(pooled)
    return notes + [f"{study.pooling_warning}."] * study.pools_specs(keys)


class Cells:
    """Each solver at each combination of some keys."""

    def __init__(self, study: Study, keys: Sequence[str], *, paired: bool = True) -> None:
        for key in keys:
            if key not in (*study.axes, "solver"):
                raise InputError(unknown_name(f"swept key of {study.job}", key, study.axes))
        self.study, self._paired = study, paired
        self._keys = [key for key in dict.fromkeys(keys) if key != "solver"]
        self.pairing = Pairing(study, self._keys, paired=paired)

    @cached_property
    def labels(self) -> pd.DataFrame:
        """For each cell its keys and its solver, as ordered categories."""
        labels = self.study.labels.loc[:, self._keys].assign(solver=self.study.rows["solver"])
        return labels.take(self.pairing.examples()).reset_index(drop=True)

    def estimate(self, measure: Measure, statistic: str) -> Estimates:
        return estimate(self.study, self.pairing, measure, statistic)

    def basis(self, measure: Measure, statistic: str, found: Estimates) -> str:
        """Which instances the statistic is over, in a sentence."""
        rows = found.rows[found.rows > 0]
        if not rows.size:
            return ""
        fewest, most = int(rows.min()), int(rows.max())
        count = ("" if fewest == most else f"{fewest:,} to ") + counted(most, "instance")
        if statistic in COUNTS:
            return f"Of {count}."
        if measure.name == "missed":
            return f"Over the {count} known to have a solution."
        if measure.name in (*OUTCOMES, *COSTS) or measure.family == "counters":
            return f"Over {count}, solved or not."
        if measure.family == "metrics":
            unmeasured = self.pairing.paired & self.pairing.solved
            if lacking := int(np.isnan(self.study.numbers(measure.name)[unmeasured]).sum()):
                return f"Over {count}: the metric has no value for {counted(lacking, 'solution')}."
        who = "every compared solver" if self._paired else "each solver"
        left_out = self.pairing.instances(np.ones_like(self.pairing.paired))[found.rows > 0] - rows
        others = f" That leaves out up to {left_out.max():,}." * bool(left_out.any())
        return f"Over the {count} that {who} solved.{others}"


def require_known_names(study: Study, exhibit: Listed) -> None:
    values = (value_text(v) for _, column in study.labels.items() for v in column.unique())
    require_known(exhibit, [*study.solvers, *values])
