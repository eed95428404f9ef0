import ctypes
import itertools

import numpy as np
import pytest

from wavebound.channel import Streams
from wavebound.solvers import solve
from wavebound.solvers.core.problem import Declined
from wavebound.solvers.engines import child, mathopt, mip
from wavebound.solvers.engines.lp import LinearProgram
from wavebound.solvers.engines.mip import require_memory, solve_mip
from wavebound.solvers.engines.model import ModelBuilder
from wavebound.solvers.problems import find_problem

COST = np.array([4.0, 3.0, 5.0, 2.5, 6.0])
SIZE = np.array([3.0, 2.0, 4.0, 1.0, 5.0])


def covering_knapsack(need):
    builder = ModelBuilder()
    chosen = builder.add_variables(COST, integer=True)
    builder.add_terms(builder.add_rows(1, lower=need), chosen, SIZE)
    return builder.build()


def enumerated(need):
    return min(COST @ x for x in itertools.product([0, 1], repeat=5) if SIZE @ x >= need)


@pytest.mark.parametrize("backend", ["highs", "scip", "cp_sat"])
def test_back_ends_find_the_optimum_and_prove_infeasibility_silently(backend, capfd):
    result = solve_mip(covering_knapsack(7.5), 10, backend=backend, hint=np.ones(5))
    assert result.value == pytest.approx(enumerated(7.5)) == pytest.approx(result.bound)
    assert COST @ result.x == pytest.approx(result.value)
    assert solve_mip(covering_knapsack(16), 10, backend=backend).infeasible
    assert capfd.readouterr() == ("", "")


def test_a_large_model_is_solved_in_a_process_that_can_be_stopped(monkeypatch):
    monkeypatch.setattr(child, "LARGE_NONZEROS", 0)
    assert solve_mip(covering_knapsack(7.5), 60).value == pytest.approx(enumerated(7.5))

    monkeypatch.setattr(child, "GRACE_S", 0.0)
    stopped = solve_mip(covering_knapsack(7.5), 0.005)
    assert (stopped.x, stopped.bound) == (None, -np.inf)


def test_a_model_past_the_memory_is_declined():
    with pytest.raises(Declined, match="GB of memory"):
        require_memory(10**12)


def test_any_duals_give_a_bound_and_the_optimal_ones_the_lp_value():
    model = covering_knapsack(7.5)
    solution = LinearProgram.relaxation(model).solve()
    assert model.dual_bound(solution.duals) == pytest.approx(solution.value)
    for dual in np.linspace(-2, 3, 11):
        assert model.dual_bound(np.array([dual])) <= solution.value + 1e-12


def test_what_a_back_end_prints_stays_out_of_standard_output(monkeypatch, capfd):
    library = ctypes.CDLL(None)
    monkeypatch.setattr(mathopt.solver, "solve", lambda *arguments: library.puts(b"remark"))
    mathopt.solve(None, None, mathopt.parameters_pb2.SolveParametersProto(), None, 0.0)
    library.puts(b"answer")
    library.fflush(None)
    assert capfd.readouterr().out == "answer\n"


@pytest.mark.parametrize(
    ("name", "solver"),
    [("scfdma", "ip"), ("ofdma_qos", "ip"), ("ofdma_rate", "oa"), ("stdma", "bnp_traditional")],
)
def test_a_method_says_so_when_its_model_is_too_large_for_its_time(name, solver, monkeypatch):
    monkeypatch.setattr(mip, "_LOADING_S_PER_NONZERO", 1e6)
    parameters = {"extra_gain_db": 60} if name == "scfdma" else {}
    instance = find_problem(name).scenario.parse(parameters).draw(Streams(2))
    assert "too little time left to load" in solve(instance, solver, gap=0).message
