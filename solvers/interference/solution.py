"""A power for each link."""

from ..core.solution import BaseSolution, Items


class Solution(BaseSolution):
    power_w: Items[float]
