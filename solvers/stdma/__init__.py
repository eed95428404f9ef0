"""Shortest link schedules with power control, for spatial-reuse TDMA.

Fu, Liew and Huang, "Fast algorithms for joint power control and scheduling in wireless networks",
2010.
"""

from .instance import Instance
from .scenario import Scenario
from .solution import Group, Solution

__all__ = ["Group", "Instance", "Scenario", "Solution"]
