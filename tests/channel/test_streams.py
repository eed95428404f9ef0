import numpy as np
from scipy import stats

from wavebound.channel.streams import Streams


def test_a_stream_depends_on_its_key_alone():
    streams = Streams(3, drop=1, sample=2)
    first = streams.per_sample("a").random()
    streams.per_sample("b").random(100)
    assert streams.per_sample("a").random() == first
    assert streams.per_drop("a").random() == Streams(3, drop=1, sample=9).per_drop("a").random()


def test_streams_with_neighbouring_keys_are_uncorrelated():
    keys = [(1, 0, 0), (2, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 11), (1, 11, 1), (11, 1, 1)]
    generators = [Streams(*key).per_sample(name) for key in keys for name in "ab"]
    draws = np.array([rng.random(10_000) for rng in [*generators, Streams(1).per_drop("a")]])
    assert np.abs(np.corrcoef(draws) - np.eye(len(draws))).max() < 0.04


def test_first_draws_of_successive_samples_are_uniform():
    draws = [Streams(1, sample=sample).per_sample("a").random() for sample in range(2000)]
    assert stats.kstest(draws, "uniform").pvalue > 1e-3
