"""An allocation of subcarriers and power."""

from ..core.solution import BaseSolution, Items

UNUSED = -1


class Solution(BaseSolution):
    """For each subcarrier its user, or −1 if it has none, and its power."""

    user: Items[int]
    power_w: Items[float]
