"""An SC-FDMA schedule."""

from ..core.solution import BaseSolution, Items, Part


class Block(Part):
    """The subcarriers `first` to `last`, both included, given to one user in one slot."""

    user: int
    slot: int
    first: int
    last: int


class Solution(BaseSolution):
    blocks: Items[Block]
