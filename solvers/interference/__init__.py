"""Power control for the greatest weighted sum rate of links that share one band."""

from .instance import Instance
from .scenario import Scenario
from .solution import Solution

__all__ = ["Instance", "Scenario", "Solution"]
