"""What the paper's Table 3 says of an instance."""

from ..instance import Instance
from ..solution import Solution


def characteristics(instance: Instance, solution: Solution) -> dict[str, float]:
    """The number of possible blocks, and the least and the greatest demand as a rate."""
    rate_bps = instance.demand_bits / (instance.slots * instance.slot_s)
    return {
        "possible_blocks": instance.subcarriers * (instance.subcarriers + 1) // 2,
        "least_demand_bps": rate_bps.min(),
        "greatest_demand_bps": rate_bps.max(),
    }
