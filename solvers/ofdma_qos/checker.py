"""Judges an allocation from the instance and its link model. No solver shares this arithmetic."""

import math

from ...channel.modulation import SCHEMES
from ..core.violation import Violation, at_least, at_most, check_index
from .instance import Instance
from .link import link_of
from .solution import Assignment, Solution


def check(instance: Instance, solution: Solution) -> float:
    """The total power in W, or the expected energy in J, of a feasible allocation."""
    taken: set[int] = set()
    sent_bits, spent_w = [0.0] * instance.users, [0.0] * instance.users
    packet_symbols = instance.subcarriers_per_subchannel * instance.symbols
    for assignment in solution.assignments:
        _check_mode(instance, assignment)
        if assignment.subchannel in taken:
            raise Violation("overlap", f"subchannel {assignment.subchannel} is assigned twice")
        taken.add(assignment.subchannel)
        sent_bits[assignment.user] += packet_symbols * SCHEMES[assignment.mcs].bits_per_symbol
        spent_w[assignment.user] += power_w(instance, assignment)

    for user, (sent, demand) in enumerate(zip(sent_bits, instance.demand_bits, strict=True)):
        if not at_least(sent, demand):
            raise Violation("demand", f"user {user} gets {sent:.7g} of {demand:.7g} bits")
    _check_limits(instance, spent_w)
    if instance.objective == "power":
        return sum(spent_w)
    return sum((_energy_j(instance, assignment) for assignment in solution.assignments), 0.0)


def measure(instance: Instance, solution: Solution) -> dict[str, float]:
    """The power of a feasible allocation, whatever the objective, and the subchannels it takes."""
    return {
        "power_w": math.fsum(power_w(instance, assignment) for assignment in solution.assignments),
        "subchannels_used": len(solution.assignments),
    }


def power_w(instance: Instance, assignment: Assignment) -> float:
    """Nc·γ/gain."""
    snr = link_of(instance).required_snr(SCHEMES[assignment.mcs], assignment.transmissions)
    gain = float(instance.gain_to_noise[assignment.user, assignment.subchannel])
    if gain == 0 or snr == math.inf:
        raise _unusable(assignment, "the gain is zero" if gain == 0 else "no SNR keeps the outage")
    return instance.subcarriers_per_subchannel * snr / gain


def _energy_j(instance: Instance, assignment: Assignment) -> float:
    """Ts·Nc·Ns·γ·Σ f[m]·(1/gain + (m − 1)/mean gain)."""
    assert instance.mean_gain_to_noise is not None
    link = link_of(instance)
    gain = float(instance.gain_to_noise[assignment.user, assignment.subchannel])
    mean_gain = float(instance.mean_gain_to_noise[assignment.user])
    if mean_gain == 0 and assignment.transmissions > 1:
        raise _unusable(assignment, "the mean gain, which retransmissions meet, is zero")
    inverse_gain = sum(
        chance * (1 / gain + (repeats / mean_gain if repeats else 0.0))
        for repeats, chance in enumerate(link.success_probabilities(assignment.transmissions))
    )
    snr = link.required_snr(SCHEMES[assignment.mcs], assignment.transmissions)
    return instance.symbol_s * link.packet_symbols * snr * float(inverse_gain)


def _check_mode(instance: Instance, assignment: Assignment) -> None:
    check_index("subchannel", assignment.subchannel, instance.subchannels)
    check_index("user", assignment.user, instance.users)
    check_index("mcs", assignment.mcs, len(SCHEMES))
    count, most = assignment.transmissions, instance.max_transmissions
    if not 1 <= count <= most:
        raise Violation(
            "transmissions", f"subchannel {assignment.subchannel} has {count}, not 1 to {most}"
        )
    delay_s = count * instance.tti_s + (count - 1) * instance.round_trip_s
    if not at_most(delay_s, limit_s := instance.latency_s[assignment.user]):
        raise Violation(
            "latency",
            f"user {assignment.user} waits {delay_s:.7g} s on subchannel {assignment.subchannel}, "
            f"over its {limit_s:.7g} s",
        )


def _check_limits(instance: Instance, spent_w: list[float]) -> None:
    if instance.user_power_w is not None:
        for user, (spent, limit) in enumerate(zip(spent_w, instance.user_power_w, strict=True)):
            if not at_most(spent, limit):
                raise Violation("user power", f"user {user} needs {spent:.7g} of {limit:.7g} W")
    if (limit := instance.total_power_w) is not None and not at_most(sum(spent_w), limit):
        raise Violation("total power", f"the users need {sum(spent_w):.7g} of {limit:.7g} W")


def _unusable(assignment: Assignment, reason: str) -> Violation:
    return Violation(
        "mode", f"user {assignment.user} on subchannel {assignment.subchannel}: {reason}"
    )
