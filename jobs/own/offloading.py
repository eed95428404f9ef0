"""Binary computation offloading to an edge server, at the least energy of the devices.

Each device computes its task itself, or sends it to the server. Those that send share the uplink in
time and the server in cycles, and every task has the same deadline.
"""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from ortools.math_opt.python import mathopt

from wavebound.channel import Streams
from wavebound.solvers import Violation

sense = "min"
quantity = ("energy", "J")

BANDWIDTH_HZ, POWER_W, NOISE_W = 10e6, 0.1, 1e-13
CAPACITANCE = 1e-27
"""A cycle at the clock rate f takes this times f², in J."""
SLACK = 1 + 1e-6


def draw(
    streams: Streams, devices: int = 15, deadline_s: float = 0.5, server_hz: float = 10e9
) -> dict:
    bits = streams.per_drop("task size").uniform(1e5, 2e6, devices)
    cycles = streams.per_drop("task work").uniform(1e8, 6e8, devices)
    distance_m = streams.per_drop("placement").uniform(30, 300, devices)
    gain = 10**-1.53 * distance_m**-3.76 * streams.per_sample("fading").exponential(1, devices)
    return {
        "upload_s": bits / (BANDWIDTH_HZ * np.log2(1 + POWER_W * gain / NOISE_W)),
        "server_s": cycles / server_hz,
        "local_j": CAPACITANCE * cycles * (cycles / deadline_s) ** 2,  # As slowly as it may.
        "deadline_s": deadline_s,
    }


def check(instance: Any, solution: dict) -> float:
    if (
        np.shape(sends := solution["sends"]) != instance.local_j.shape
        or not np.isin(sends, (0, 1)).all()
    ):
        raise Violation("sends", "each device needs 0 or 1")
    if (taken_s := (instance.upload_s + instance.server_s) @ sends) > instance.deadline_s * SLACK:
        raise Violation("deadline", f"the uploads and then the server take {taken_s:.4g} s")
    return np.where(sends, POWER_W * instance.upload_s, instance.local_j).sum()


def model(instance: Any) -> tuple:
    mip = mathopt.Model()
    sends = np.array([mip.add_binary_variable() for _ in instance.local_j])
    mip.add_linear_constraint(
        sends @ (instance.upload_s + instance.server_s) <= instance.deadline_s
    )
    mip.minimize(sends @ (POWER_W * instance.upload_s) + (1 - sends) @ instance.local_j)
    return mip, lambda values: {"sends": [values[each] for each in sends]}


def picture(figure: Figure, instance: Any, solution: dict) -> None:
    axes = figure.add_subplot(
        xlabel="Time if sent (s)", ylabel="Energy if not sent (J)", xscale="log"
    )
    time_s, sends = instance.upload_s + instance.server_s, solution["sends"] == 1
    axes.plot(time_s[sends], instance.local_j[sends], "o", label="sent")
    axes.plot(time_s[~sends], instance.local_j[~sends], "x", label="computed on the device")
    axes.legend()
