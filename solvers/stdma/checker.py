"""Judges a schedule by the SINRs that its powers give. No solver shares this arithmetic."""

import math

import numpy as np

from ..core.tolerances import FEASIBILITY, LEAST
from ..core.violation import Violation, at_least, at_most, check_index
from .instance import Instance
from .solution import Group, Solution


def check(instance: Instance, solution: Solution) -> float:
    """The length of a feasible schedule, in slots."""
    served = np.zeros(instance.links)
    airtimes = []
    for number, group in enumerate(solution.groups):
        name = f"group {number}"
        _check_members(instance, group, name)
        _check_powers(instance, group, name)
        airtimes.append(_airtime(instance, group, name))
        served[list(group.links)] += airtimes[-1]

    for link, (got, demand) in enumerate(zip(served, instance.demand_slots, strict=True)):
        if not at_least(got, demand):
            raise Violation("demand", f"link {link} is active for {got:.7g} of {demand:.7g} slots")
    return math.fsum(airtimes)


def length_without_slack(instance: Instance, solution: Solution) -> float:
    """The length once fractional airtimes are stretched to serve every demand in full."""
    return check(instance, solution) / (1.0 if instance.integer else LEAST)


def _check_members(instance: Instance, group: Group, name: str) -> None:
    if len(group.links) != len(group.power_w):
        counts = f"{len(group.links)} links but {len(group.power_w)} powers"
        raise Violation("shape", f"{name} has {counts}")
    seen: set[int] = set()
    users: dict[int, int] = {}
    for link in group.links:
        check_index("link", link, instance.links)
        if link in seen:
            raise Violation("duplicate", f"{name} lists link {link} twice")
        seen.add(link)
        for node in () if instance.nodes is None else instance.nodes[link].tolist():
            if (other := users.setdefault(node, link)) != link:
                raise Violation(
                    "shared node", f"links {other} and {link} of {name} both use node {node}"
                )


def _check_powers(instance: Instance, group: Group, name: str) -> None:
    links = list(group.links)
    for link, power_w, limit_w in zip(
        links, group.power_w, instance.max_power_w[links], strict=True
    ):
        if power_w < 0 or not at_most(power_w, limit_w):
            raise Violation(
                "power", f"link {link} of {name} sends {power_w:.7g} W, outside 0 to {limit_w:.7g}"
            )

    received_w = instance.gain[np.ix_(links, links)] * group.power_w
    signal_w = received_w.diagonal().copy()
    np.fill_diagonal(received_w, 0.0)
    sinrs = signal_w / (instance.noise_w[links] + received_w.sum(axis=1))
    for link, sinr, need in zip(links, sinrs, instance.sinr[links], strict=True):
        if not at_least(sinr, need):
            raise Violation("sinr", f"link {link} of {name} reaches {sinr:.7g} of {need:.7g}")


def _airtime(instance: Instance, group: Group, name: str) -> float:
    if group.airtime < 0:
        raise Violation("airtime", f"{name} has the negative airtime {group.airtime:.7g}")
    if not instance.integer:
        return group.airtime
    if abs(group.airtime - round(group.airtime)) > FEASIBILITY:
        raise Violation("whole slots", f"{name} has the airtime {group.airtime}")
    return float(round(group.airtime))
