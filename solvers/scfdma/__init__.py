"""Uplink SC-FDMA scheduling at the least total power.

Zhao, Larsson, Yuan, Rönnberg and Lei, "Power efficient uplink scheduling in SC-FDMA: benchmarking
by column generation", 2016.
"""

from .instance import Instance
from .scenario import Scenario
from .solution import Block, Solution

__all__ = ["Block", "Instance", "Scenario", "Solution"]
