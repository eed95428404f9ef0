"""The paper's baseline 2: users are paired at random, and then get their best rates."""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..exact.incumbent import Incumbent
from ..instance import Instance


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    incumbent = Incumbent(instance, progress)
    # Random shares give every user a seat and fill the rest, with no regard to the channel.
    shape = incumbent.model.noise_w.shape
    incumbent.offer_rounded(progress.budget.rng.uniform(np.finfo(float).tiny, 1.0, shape))
