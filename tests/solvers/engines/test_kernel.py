import os
import subprocess
import sys
import time

from wavebound.solvers.engines.kernel import monotonic_s

CALLER = """
from wavebound.solvers.engines.kernel import kernel
from .callee import scaled

@kernel
def answer():
    return scaled(2)
"""
CALLEE = """
from wavebound.solvers.engines.kernel import kernel
from .constants import FACTOR

@kernel
def scaled(x):
    return FACTOR * x
"""


def test_the_cache_is_reused_until_any_imported_source_changes(tmp_path):
    package = tmp_path / "package"
    package.mkdir()
    (package / "caller.py").write_text(CALLER)
    (package / "callee.py").write_text(CALLEE)

    def answer_and_cache_hits(factor):
        (package / "constants.py").write_text(f"FACTOR = {factor}")
        code = "from package.caller import answer; print(answer(), len(answer.stats.cache_hits))"
        env = os.environ | {"WAVEBOUND_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    assert answer_and_cache_hits(3) == ["6", "0"]
    assert answer_and_cache_hits(3) == ["6", "1"]
    assert answer_and_cache_hits(5) == ["10", "0"]


def test_kernels_read_the_monotonic_clock():
    before = time.clock_gettime(time.CLOCK_MONOTONIC)
    assert before <= monotonic_s() <= time.clock_gettime(time.CLOCK_MONOTONIC)
