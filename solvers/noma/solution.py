"""A NOMA allocation."""

from ..core.solution import BaseSolution, Items, Part


class Cancellation(Part):
    """On `subcarrier`, `user` decodes and removes the signal of the user `cancels`."""

    subcarrier: int
    user: int
    cancels: int


class Solution(BaseSolution):
    """Rates and powers, both user × subcarrier."""

    rate_bps_hz: Items[Items[float]]
    power_w: Items[Items[float]]
    cancellations: Items[Cancellation] | None = None
    """For the reader, and optional: the thresholds settle who cancels whom."""
