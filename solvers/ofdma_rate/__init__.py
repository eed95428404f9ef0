"""OFDMA subcarrier and power allocation with rate constraints (SPARC), at the greatest total rate.

Letchford, Ni and Zhong, "An exact algorithm for a resource allocation problem in mobile wireless
communications", 2017.
"""

from .instance import Instance
from .scenario import Scenario
from .solution import Solution

__all__ = ["Instance", "Scenario", "Solution"]
