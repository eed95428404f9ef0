"""Common random numbers: one independent stream for each named random quantity."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Streams:
    """The randomness of one instance: a fading `sample` of a `drop` of the users.

    A stream depends on the seed, its name, the drop and the sample, and on nothing else. So a
    sweep over one quantity leaves all others as they were. Draw each quantity in one call with
    the user as its first axis: more users then extend a drop instead of replacing it.
    """

    seed: int
    drop: int = 0
    sample: int = 0

    def per_drop(self, name: str) -> np.random.Generator:
        """A stream that is the same in all samples of this drop."""
        return _generator(f"{self.seed}/{self.drop}//{name}")

    def per_sample(self, name: str) -> np.random.Generator:
        """A stream that is new in each sample."""
        return _generator(f"{self.seed}/{self.drop}/{self.sample}/{name}")


def _generator(key: str) -> np.random.Generator:
    entropy = np.frombuffer(hashlib.blake2b(key.encode(), digest_size=16).digest(), dtype="<u4")
    return np.random.Generator(np.random.PCG64(entropy))
