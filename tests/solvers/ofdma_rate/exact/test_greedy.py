import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets
from tests.solvers.ofdma_rate.oracle import KINDS, awkward_instance, optimum
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.ofdma_rate import Scenario


@given(seed=st.integers(0, 10**6), kind=st.sampled_from(KINDS))
def test_claims_nothing_but_its_solution(seed, kind):
    instance = awkward_instance(seed, kind)
    result = solve(instance, "greedy", gap=0)
    assert_brackets(result, optimum(instance))
    assert result.status in (Status.FEASIBLE, Status.UNKNOWN)
    assert result.upper_bound is None


@pytest.mark.parametrize("parameters", [{}, {"channel": "cell"}, {"max_noise_w": 3}])
def test_comes_close_at_the_papers_size(parameters):
    instance = Scenario.parse(parameters).draw(Streams(1))
    assert solve(instance, "greedy").objective > 0.98 * solve(instance).upper_bound
