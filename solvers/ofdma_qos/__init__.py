"""OFDMA with discrete modes and retransmissions, at the least power or energy.

Bai and Nossek, "Optimal QoS-constrained resource allocation in downlink and uplink multicarrier
systems".
"""

from .instance import Instance
from .scenario import Scenario
from .solution import Assignment, Solution

__all__ = ["Assignment", "Instance", "Scenario", "Solution"]
