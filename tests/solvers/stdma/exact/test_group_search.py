import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers.stdma.oracle import awkward, drawn, feasible_groups
from wavebound.solvers.stdma.exact.group_search import GroupSearch
from wavebound.solvers.stdma.network import build_network


def found(network, weights, threshold, **options):
    search = GroupSearch(network, np.arange(weights.size), weights, threshold, **options)
    groups = []
    while not search.finished:
        groups += [tuple(np.flatnonzero(group)) for group in search.step()]
    return groups


def assert_finds_the_heavy_maximal_groups(instance, rng):
    feasible = set(feasible_groups(instance))
    if any((link,) not in feasible for link in range(instance.links)):
        return
    subsets = {group[:k] + group[k + 1 :] for group in feasible for k in range(len(group))}
    network = build_network(instance, np.arange(instance.links))
    weights = rng.integers(0, 6, instance.links).astype(float)
    heaviest = max(weights[list(group)].sum() for group in feasible)

    for threshold in (-1, heaviest // 2, heaviest - 1, heaviest):
        heavy = {group for group in feasible if weights[list(group)].sum() > threshold}
        wanted = sorted(heavy - subsets)
        assert sorted(found(network, weights, threshold, maximal=True)) == wanted
        through = found(network, weights, threshold, maximal=True, through=0)
        assert sorted(through) == [group for group in wanted if 0 in group]
        assert set(wanted) <= set(found(network, weights, threshold)) <= heavy


@given(st.integers(0, 10**6))
def test_awkward_networks(seed):
    assert_finds_the_heavy_maximal_groups(awkward(seed), np.random.default_rng(seed))


@pytest.mark.parametrize(
    "parameters",
    [{"links": 22}, {"links": 12, "sinr_db": 5, "noise_w": 1e-11}, {"graph": "mycielski"}],
)
def test_drawn_networks(parameters):
    assert_finds_the_heavy_maximal_groups(drawn(**parameters), np.random.default_rng(0))
