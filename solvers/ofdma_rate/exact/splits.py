"""The ways to divide a region in two."""

import math
from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ...core.proof import Step
from ...core.tolerances import ROUNDING
from .dual import Point
from .region import Region

FRACTIONAL = 0.02
"""Smoothing blurs shares, so a smaller distance from a whole number does not count."""
_MOST_OF_A_KIND = 10


class Split(NamedTuple):
    """The user gets this subcarrier or not; or, with none, a total size up to `size` or above."""

    user: int
    subcarrier: int | None = None
    size: int = 0

    def apply(self, region: Region) -> tuple[Region, Region]:
        if self.subcarrier is None:
            most, fewest = region.most.copy(), region.fewest.copy()
            most[self.user], fewest[self.user] = self.size, self.size + 1
            return region._replace(most=most), region._replace(fewest=fewest)
        given, denied = region.allowed.copy(), region.allowed.copy()
        given[:, self.subcarrier] = denied[self.user, self.subcarrier] = False
        given[self.user, self.subcarrier] = True
        return region._replace(allowed=given), region._replace(allowed=denied)

    def record(self, step: Step) -> list[Step]:
        """The steps for the two parts of `apply`."""
        if self.subcarrier is None:
            return step.split("size", user=self.user, size=self.size)
        return step.split("owner", user=self.user, subcarrier=self.subcarrier)


def candidate_splits(region: Region, point: Point, gains: Mapping[Split, float]) -> list[Split]:
    """Both kinds in turn: those never tried first, then by what they gained last time.

    The list is empty only if all owners are fixed.
    """
    total = point.share @ region.size
    fraction = np.abs(total - total.round())
    users = np.flatnonzero(
        (region.fewest < total) & (total < region.most) & (fraction > FRACTIONAL)
    )
    users = users[np.argsort(-fraction[users] / (total[users] + 1), kind="stable")]
    by_size = [Split(user, size=math.floor(total[user])) for user in users[:_MOST_OF_A_KIND]]

    undecided = np.flatnonzero(region.allowed.sum(axis=0) > 1)
    share = np.where(region.allowed, point.share, -1.0)
    doubt = (1 + ROUNDING - share.max(axis=0)[undecided]) * point.stake[undecided]
    ranking = np.argsort(-doubt, kind="stable")[:_MOST_OF_A_KIND]
    subcarriers = undecided[[k for k in ranking if doubt[k] >= FRACTIONAL * doubt.max()]]
    by_owner = [Split(int(share[:, i].argmax()), i) for i in subcarriers]
    for kind in (by_size, by_owner):
        kind.sort(key=lambda split: -gains.get(split, math.inf))
    return [split for pair in zip_longest(by_size, by_owner) for split in pair if split]
