"""What certificates cost, and how many of them verify."""

import math
import signal
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from ...runner.files.file_root import FileRoot
from ...runner.spec.instances import Instances
from ...runner.spec.reading import read_job
from ...solvers import Result, Status, solve, verify
from ...solvers.core.instance import BaseInstance
from ...solvers.core.tolerances import CERTIFIED, SMALLEST_GAP
from ...solvers.problems import PROBLEM_NAMES

_DROPS = {
    "bench-scfdma-classes": 1,
    "bench-ratios-stdma": 100,
    "bench-ofdma-rate-all": 50,
    "bench-ofdma-qos-3x8": 50,
    "bench-ofdma-qos-limits": 5,
    "bench-noma-sizes": 10,
}
_SOLVE_LIMIT_S, _VERIFY_LIMIT_S = 10.0, 60
_SHORT_S, _REPEATS = 0.05, 3


class _Outcome(NamedTuple):
    decided: bool
    verified: bool
    """To the requested gap if it is decided, and else to the bound that it has."""
    overhead: float | None
    verify_s: float
    kilobytes: float


def papers_sizes(folder: Path) -> None:
    for name, drops in _DROPS.items():
        _report(name, _outcomes(name, drops))


def hard_families(folder: Path) -> None:
    for name in (f"bench-hard-{problem.replace('_', '-')}" for problem in PROBLEM_NAMES):
        for point, outcome in zip(read_job(name).points, _outcomes(name, 1), strict=True):
            _report(point.params_json, [outcome])


def _outcomes(name: str, drops: int) -> list[_Outcome]:
    job = read_job(name, {"drops": drops})
    keys = map(job.instance_key, range(job.instance_count))
    instances = list(map(Instances(job.setting, FileRoot()).make, keys))
    with ProcessPoolExecutor(2) as pool:
        return list(pool.map(_measure, instances, [job.solvers[0].gap] * len(instances)))


def _measure(instance: BaseInstance, gap: float) -> _Outcome:
    def run(certify: bool) -> Result:
        return solve(instance, gap=gap, time_limit_s=_SOLVE_LIMIT_S, certify=certify)

    result, overhead = run(True), None
    if decided := result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        on, off = [result.seconds], [run(False).seconds]
        for _ in range(_REPEATS if off[0] < _SHORT_S else 0):
            on.append(run(True).seconds)
            off.append(run(False).seconds)
        overhead = min(on) / min(off) - 1

    assert result.certificate is not None
    started_s, size_kb = time.perf_counter(), len(result.certificate.json) / 1e3
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.alarm(_VERIFY_LIMIT_S)
    try:
        bound, infeasible = verify(instance, result.certificate)
    except KeyboardInterrupt:
        return _Outcome(decided, False, overhead, math.inf, size_kb)
    finally:
        signal.alarm(0)
    verify_s, verified = time.perf_counter() - started_s, infeasible
    if bound is not None and result.objective is not None:
        lower, upper = sorted([bound, result.objective])
        wanted = max(gap, SMALLEST_GAP, 0.0 if decided else result.gap or 0.0)
        verified = upper <= lower * (1 + wanted + CERTIFIED)
    return _Outcome(decided, verified, overhead, verify_s, size_kb)


def _report(name: str, outcomes: list[_Outcome]) -> None:
    decided = [each for each in outcomes if each.decided]
    overheads = [each.overhead for each in outcomes if each.overhead is not None]
    seconds, sizes = [each.verify_s for each in outcomes], [each.kilobytes for each in outcomes]
    print(
        f"{name}: {sum(each.verified for each in decided)} of {len(decided)} decided verify, and",
        f"{sum(each.verified for each in outcomes)} of all {len(outcomes)};",
        *([f"certifying adds {statistics.median(overheads):.1%};"] if overheads else []),
        f"verifying takes {statistics.median(seconds):.3g} s, at most {max(seconds):.3g};",
        f"{statistics.median(sizes):.3g} kB, at most {max(sizes):.4g}",
        flush=True,
    )
