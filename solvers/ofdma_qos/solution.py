"""An allocation of subchannels and modes."""

from ..core.solution import BaseSolution, Items, Part


class Assignment(Part):
    """A subchannel's user, its scheme from 0 to 7, and how often a packet may be sent."""

    subchannel: int
    user: int
    mcs: int
    transmissions: int


class Solution(BaseSolution):
    assignments: Items[Assignment]
