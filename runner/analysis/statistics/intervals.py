"""Statistics of groups of rows, with 95% confidence intervals for rows that come in clusters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from ....channel.arrays import Bools, Floats, Ints

_TAIL = 0.025
_TABLE_SIZE_PER_ROW = 4


class Estimate(NamedTuple):
    """One value for each group. NaN stands where there are too few rows or clusters."""

    value: Floats
    low: Floats
    high: Floats

    def only(self, groups: Bools) -> "Estimate":
        return Estimate(*(np.where(groups, values, np.nan) for values in self))

    def not_negative(self) -> "Estimate":
        return self._replace(low=np.maximum(self.low, 0.0))


class _Spread(NamedTuple):
    mean: Floats
    variance: Floats
    freedom: Floats
    rows: Floats
    clusters: Floats


def combine(outer: Ints, inner: Ints) -> tuple[Ints, Ints]:
    """Number the distinct pairs in order. Returns each row's pair, and each pair's `outer`."""
    span = int(inner.max(initial=0)) + 1
    codes = outer.astype(np.int64) * span + inner
    if codes.max(initial=0) > _TABLE_SIZE_PER_ROW * len(codes):
        pairs, numbers = np.unique(codes, return_inverse=True)
        return numbers, pairs // span
    # A table of all possible pairs is several times faster than sorting.
    present = np.zeros(codes.max(initial=0) + 1, bool)
    present[codes] = True
    return np.cumsum(present)[codes] - 1, np.flatnonzero(present) // span


def ratio_of_means(above: Floats, below: Floats) -> tuple[float, float, float]:
    """Of independent pairs of positive values, with the delta method's interval on a log scale."""
    if not above.size or not min(above.mean(), below.mean()) > 0:
        return np.nan, np.nan, np.nan
    influence = above / above.mean() - below / below.mean()
    ratio, count = float(above.mean() / below.mean()), above.size
    if count == 1:
        return ratio, np.nan, np.nan
    factor = float(np.exp(stdtrit(count - 1, 1 - _TAIL) * influence.std(ddof=1) / np.sqrt(count)))
    return ratio, ratio / factor, ratio * factor


class Groups:
    """Rows in numbered groups. Clusters are independent of each other; rows in one are not."""

    def __init__(self, group: Ints, cluster: Ints) -> None:
        self.group = group
        self.size = int(group.max(initial=-1)) + 1
        self._cluster, self._owner = combine(group, cluster)

    def count(self, chosen: Bools) -> Ints:
        return np.bincount(self.group[chosen], minlength=self.size)

    def total(self, values: Floats) -> Floats:
        return np.bincount(self.group, np.nan_to_num(values), self.size).astype(np.float64)

    def count_clusters(self, chosen: Bools) -> Ints:
        present = np.bincount(self._cluster[chosen], minlength=len(self._owner)) > 0
        return np.bincount(self._owner[present], minlength=self.size)

    def mean(self, values: Floats, chosen: Bools | bool = True) -> Estimate:
        """The mean of the chosen finite values, with Student's interval."""
        spread = self._spread(values, chosen & np.isfinite(values))
        margin = stdtrit(spread.freedom, 1 - _TAIL) * np.sqrt(spread.variance)
        return Estimate(spread.mean, spread.mean - margin, spread.mean + margin)

    def share(self, happened: Bools, chosen: Bools) -> Estimate:
        """The share of the chosen rows, with Korn and Graubard's interval.

        That is Clopper and Pearson's for the number of independent trials that would give the
        same variance. An event that never or always happened shows nothing of how alike the rows
        of a cluster are, so each cluster then counts as one trial.
        """
        share, variance, freedom, rows, clusters = self._spread(happened.astype(float), chosen)
        with np.errstate(divide="ignore", invalid="ignore"):
            shrinkage = (ndtri(_TAIL) / stdtrit(freedom, _TAIL)) ** 2
            trials = np.minimum(share * (1 - share) / variance * shrinkage, rows)
        trials = np.where((share == 0) | (share == 1), clusters, trials)
        hits, misses = share * trials, (1 - share) * trials
        low = np.where(share == 0, 0.0, betaincinv(hits, misses + 1, _TAIL))
        high = np.where(share == 1, 1.0, betaincinv(hits + 1, misses, 1 - _TAIL))
        return Estimate(share, *(np.where(clusters > 1, end, np.nan) for end in (low, high)))

    def quantiles(self, values: Floats, chosen: Bools) -> Callable[[Floats | float], Floats]:
        """The quantile function of each group's chosen values, linear between two of them."""
        values, group = values[chosen], self.group[chosen]
        order = values.argsort()
        ranked = np.append(values[order[group[order].argsort(kind="stable")]], np.nan)
        sizes = self.count(chosen)
        starts = np.where(sizes > 0, sizes.cumsum() - sizes, len(values))

        def at(level: Floats | float) -> Floats:
            rank = np.nan_to_num(np.clip(level, 0, 1)) * np.maximum(sizes - 1, 0)
            below, above = (ranked[starts + end(rank).astype(int)] for end in (np.floor, np.ceil))
            return np.where(np.isnan(level), np.nan, below + (rank % 1) * (above - below))

        return at

    def quantile(self, values: Floats, chosen: Bools, level: float) -> Estimate:
        """With Woodruff's interval: that of the share below the quantile, mapped back to values."""
        at = self.quantiles(values, chosen)
        found = at(level)
        below = self.mean((values <= found[self.group]).astype(np.float64), chosen)
        margin = below.high - below.value if 0 < level < 1 else np.nan
        return Estimate(found, at(level - margin), at(level + margin))

    def _spread(self, values: Floats, chosen: Bools) -> _Spread:
        """The cluster-robust variance of the mean, with Bell and McCaffrey's correction.

        A cluster with the share w of the rows and the mean m_c adds w² (m_c − m)² / (1 − w).
        For G clusters of one size that is the t-test on their means, with G − 1 degrees of
        freedom. Unequal sizes, as pairing leaves them, give fewer.
        """
        cluster = self._cluster[chosen]
        sizes = np.bincount(cluster)
        present = np.flatnonzero(sizes)
        sizes, sums = sizes[present], np.bincount(cluster, values[chosen])[present]
        owner = self._owner[present]

        def total(terms: Floats | Ints | None) -> Floats:
            return np.bincount(owner, terms, self.size).astype(np.float64)

        rows, clusters = total(sizes), total(None)
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = total(sums) / rows
            share = sizes / rows[owner]
            weight = share**2 / (1 - share)
            variance = total(weight * (sums / sizes - mean[owner]) ** 2)
            freedom = 1 / (total(share**2) + total(weight) ** 2 - total(weight**2))
        several = clusters > 1
        variance, freedom = (np.where(several, each, np.nan) for each in (variance, freedom))
        return _Spread(mean, variance, freedom, rows, clusters)
