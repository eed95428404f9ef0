import numpy as np
import pytest
from scipy import stats

from wavebound.runner.analysis.statistics.intervals import Groups, combine, ratio_of_means


def one_group(cluster):
    return Groups(np.zeros(len(cluster), int), np.asarray(cluster))


@pytest.mark.parametrize("inner", [[1, 0, 1, 0], [10**9, 5, 10**9, 5]])
def test_pairs_are_numbered_in_order_however_sparse(inner):
    numbers, outer = combine(np.array([2, 2, 0, 2]), np.array(inner))
    assert (numbers.tolist(), outer.tolist()) == ([2, 1, 0, 1], [0, 2, 2])


def test_equal_clusters_give_the_t_interval_of_their_means():
    values = np.random.default_rng(1).lognormal(size=(6, 4))
    estimate = one_group(np.repeat(np.arange(6), 4)).mean(values.ravel())
    expected = stats.ttest_1samp(values.mean(axis=1), 0).confidence_interval()
    assert np.ravel(estimate) == pytest.approx([values.mean(), *expected])


def test_unequal_clusters_match_the_matrix_form_of_bell_and_mccaffrey():
    cluster = np.repeat(np.arange(4), [1, 2, 3, 9])
    values = np.random.default_rng(2).normal(size=cluster.size)
    size = cluster.size
    residual_maker = np.eye(size) - 1 / size
    weights = np.array(
        [(cluster == c) / size / np.sqrt(1 - np.mean(cluster == c)) for c in range(4)]
    )
    scores = weights @ residual_maker
    eigenvalues = np.linalg.eigvalsh(scores @ scores.T)
    freedom = eigenvalues.sum() ** 2 / (eigenvalues**2).sum()
    margin = stats.t.ppf(0.975, freedom) * np.linalg.norm(scores @ values)
    assert one_group(cluster).mean(values).high[0] == pytest.approx(values.mean() + margin)


def test_intervals_cover_the_truth_although_samples_of_a_drop_are_alike():
    rng, shape = np.random.default_rng(3), (4000, 8, 20)
    values = rng.normal(size=(*shape[:2], 1)) + 0.5 * rng.normal(size=shape)
    kept = rng.random(shape) < rng.uniform(0.3, 1, (*shape[:2], 1))
    trial, drop, _ = np.indices(shape).reshape(3, -1)
    groups = Groups(trial, drop)

    mean = groups.mean(values.ravel(), kept.ravel())
    assert np.mean((mean.low <= 0) & (mean.high >= 0)) == pytest.approx(0.95, abs=0.02)
    share, truth = groups.share(values.ravel() > 1, kept.ravel()), stats.norm.sf(1 / 1.25**0.5)
    assert np.mean((share.low <= truth) & (share.high >= truth)) > 0.9


def test_one_cluster_has_a_mean_and_no_interval():
    estimate = one_group([0, 0, 1]).mean(np.array([1.0, 3.0, np.nan]))
    assert estimate.value[0] == 2
    assert np.isnan([estimate.low, estimate.high]).all()


def test_an_event_that_never_happened_may_still_be_common():
    never = np.zeros(100, bool)
    share = one_group(np.repeat(np.arange(10), 10)).share(never, ~never)
    assert np.ravel(share) == pytest.approx([0, 0, stats.binomtest(0, 10).proportion_ci().high])


def test_the_interval_of_a_ratio_holds_the_true_one():
    rng = np.random.default_rng(2)
    shared = rng.lognormal(sigma=0.5, size=(1000, 30))
    above, below = (shared * scale * rng.gamma(10, 0.1, shared.shape) for scale in (3, 1))
    ends = np.array([ratio_of_means(*pair)[1:] for pair in zip(above, below, strict=True)])
    assert 0.92 < np.mean((ends[:, 0] < 3) & (ends[:, 1] > 3)) < 0.97
