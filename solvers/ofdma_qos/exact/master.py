"""The master problem of `exact`: one pool of loadings that serves the whole tree."""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.simplex import AT_MOST, EQUAL, new_simplex
from ...engines.tolerances import NEGLIGIBLE_WEIGHT
from .choices import Scope
from .model import Model
from .relaxation import Pool, add_loadings, generate

_COLUMNS_PER_ROW = 6
_ROUNDS_PER_PASS = 30


class LoadingMaster:
    def __init__(self, model: Model, progress: Progress) -> None:
        self._model, self._progress = model, progress
        users, subchannels = model.instance.gain_to_noise.shape
        sense = np.full(subchannels + 1 + users, AT_MOST)
        sense[-users:] = EQUAL
        columns = _COLUMNS_PER_ROW * sense.size
        simplex = new_simplex(np.ones(sense.size), sense, 1.0, columns, columns * (subchannels + 2))
        self._pool = Pool(
            simplex,
            loadings=np.empty((simplex.cost.size, subchannels), np.int64),
            user=np.empty(simplex.cost.size, np.int64),
            barred=np.ones(simplex.cost.size, np.bool_),
            scale=model.alone.bound / sense.size,
        )

    def add(self, loadings: Ints) -> None:
        """One loading for each user."""
        add_loadings(self._model.menu, self._pool, loadings, math.inf)

    def raise_bound(self, scope: Scope, prices: Floats) -> tuple[float, bool]:
        """A pass that moves `prices`. Returns their bound, and whether it has converged."""
        progress = self._progress
        cutoff = min(progress.cutoff, self._model.ceiling)
        remaining_s = float(progress.budget.remaining_s)
        with progress.phase("relaxation"):
            bound, converged, rounds, columns = generate(
                self._model.menu, scope, self._pool, prices, cutoff, _ROUNDS_PER_PASS, remaining_s
            )
        progress.count("iterations", rounds)
        progress.count("columns", columns)
        return bound, converged

    def mixture(self, least_weight: float = NEGLIGIBLE_WEIGHT) -> tuple[Ints, Floats]:
        """The loadings that weigh more than this in the last solution, and their weights."""
        simplex = self._pool.simplex
        used = (simplex.weight > least_weight) & ~self._pool.barred[simplex.basis]
        return self._pool.loadings[simplex.basis[used]], simplex.weight[used]
