"""How late each built-in solver returns from instances that are far too large for its limit."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from ...channel import Streams
from ...solvers import solve
from ...solvers.problems import find_problem
from ...solvers.solving import warm_up

_LIMIT_S = 2.0
_ALLOWED_S = 1.1 * _LIMIT_S + 1.0

_SCENARIOS: list[tuple[str, dict[str, Any]]] = [
    ("scfdma", {"users": 100, "subcarriers": 273, "slots": 20, "demand_bits": 300}),
    ("scfdma", {"users": 4, "subcarriers": 3000, "slots": 2, "demand_bits": 3e3, "radius_m": 300}),
    ("scfdma", {"users": 6, "subcarriers": 12, "slots": 5000, "demand_bits": 1e5, "radius_m": 200}),
    (
        "scfdma",
        {"users": 2000, "subcarriers": 25, "slots": 100, "demand_bits": 20, "radius_m": 100},
    ),
    ("scfdma", {"users": 50, "subcarriers": 100, "slots": 40, "load": 1, "radius_m": 500}),
    ("stdma", {"links": 1000}),
    ("stdma", {"links": 4000}),
    ("stdma", {"links": 3000, "side_m": 1e5}),
    ("stdma", {"graph": {"model": "mycielski", "order": 11}}),
    ("ofdma_rate", {"users": 900, "subcarriers": 3000, "channel": "cell"}),
    ("ofdma_rate", {"users": 2000, "subcarriers": 10_000, "channel": "cell"}),
    ("ofdma_rate", {"users": 900, "subcarriers": 3000, "channel": "cell", "objective": "users"}),
    ("ofdma_rate", {"users": 5, "subcarriers": 100_000, "channel": "cell"}),
    ("ofdma_rate", {"users": 1000, "subcarriers": 100_000, "demand_ratio": 0.99}),
    ("ofdma_rate", {"users": 10_000, "subcarriers": 10_000, "demand_ratio": 0.5}),
    ("ofdma_qos", {"users": 400, "subchannels": 2000}),
    ("ofdma_qos", {"users": 300, "subchannels": 1000, "traffic_scale": 8, "user_power_w": 50}),
    (
        "ofdma_qos",
        {"users": 1000, "subchannels": 3000, "objective": "energy", "total_power_w": 1e5},
    ),
    ("ofdma_qos", {"users": 2, "subchannels": 2400, "traffic_scale": 4000, "user_power_w": 1e7}),
    ("noma", {"users": 700, "subcarriers": 512}),
    ("noma", {"users": 4000, "subcarriers": 3000, "error_variance": 0}),
    ("noma", {"users": 10, "subcarriers": 5000}),
    ("noma", {"users": 70, "subcarriers": 100}),
    ("interference", {"links": 200}),
    ("interference", {"links": 3000, "noise_w": 0.01}),
    ("interference", {"links": 2000, "layout": "square", "noise_w": 1e-13, "on_off": True}),
]


def deadlines(folder: Path) -> None:
    # Its peak of memory would count for every command that this process starts afterwards.
    with ProcessPoolExecutor(1) as child:
        child.submit(_time_all).result()


def _time_all() -> None:
    latest_s, late, solves = 0.0, 0, 0
    for name, parameters in _SCENARIOS:
        problem = find_problem(name)
        instance = problem.scenario.parse(parameters).draw(Streams(seed=1))
        seconds = {}
        for method in problem.methods:
            warm_up(problem, problem.solver(method.name))
            seconds[method.name] = solve(
                instance, method.name, time_limit_s=_LIMIT_S, gap=0
            ).seconds
        print(name, parameters, *(f"{method} {s:.1f}" for method, s in seconds.items()), flush=True)
        latest_s, solves = max(latest_s, *seconds.values()), solves + len(seconds)
        late += sum(each > _ALLOWED_S for each in seconds.values())
    print(f"{late} of {solves} solves took over {_ALLOWED_S:g} s; the longest {latest_s:.1f} s")
