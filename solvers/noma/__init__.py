"""Downlink multicarrier NOMA at the least total power, with imperfect channel knowledge.

Wei, Ng, Yuan and Wang, "Optimal resource allocation for power-efficient MC-NOMA with imperfect
channel state information", 2017.
"""

from .instance import Instance
from .scenario import Scenario
from .solution import Cancellation, Solution

__all__ = ["Cancellation", "Instance", "Scenario", "Solution"]
