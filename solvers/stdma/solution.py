"""An STDMA schedule."""

from ..core.solution import BaseSolution, Items, Part


class Group(Part):
    """Links that transmit together for `airtime` slots, each at its power."""

    links: Items[int]
    power_w: Items[float]
    airtime: float


class Solution(BaseSolution):
    groups: Items[Group]
