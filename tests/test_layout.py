"""What import-linter cannot see of the layout."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from wavebound.solvers.problems import PROBLEM_NAMES

ROOT = Path(__file__).parents[1]


def test_a_folder_fits_on_half_a_screen():
    packages = ("inputs", "channel", "solvers", "runner", "jobs")
    files = (path for name in packages for path in (ROOT / name).rglob("*") if path.is_file())
    sizes = Counter(path.parent for path in files if "__pycache__" not in path.parts)
    assert [folder for folder, size in sizes.items() if size > 20] == []


@pytest.mark.parametrize("name", PROBLEM_NAMES)
def test_a_problem_loads_no_other_problem_and_no_solver(name):
    code = f"""
import sys
from wavebound.solvers.problems import find_problem
find_problem({name!r})
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert [each for each in PROBLEM_NAMES if f"wavebound.solvers.{each}" in loaded] == [name]
    assert loaded.isdisjoint({"numba", "ortools", "highspy", "matplotlib"})
