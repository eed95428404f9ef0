"""What a transmitter can rely on when it knows a channel only by an estimate.

The channel is h = ĥ + Δ, with a complex Gaussian error Δ of variance e that is independent of
the estimate. Given ĥ, 2·|h|²/e is noncentral chi-square with 2 degrees of freedom and
noncentrality 2·|ĥ|²/e. Gains and variances may be in any one unit, such as SNR per watt.
"""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools, Floats

_LARGE_NONCENTRALITY = 1e6
"""Past this SciPy's series grows slow, and at last fails; an expansion is good to 1e-10 there."""


def split_gain(gain: Floats, mean_gain: Floats, error_variance: float) -> tuple[Floats, Floats]:
    """The estimated gain |ĥ|² and the variance e, where the error has that share of the mean.

    The estimate fades as `gain` does, with the rest of the mean, so h keeps its mean power.
    """
    return (1 - error_variance) * gain, np.broadcast_to(error_variance * mean_gain, gain.shape)


def outage_threshold(estimated_gain: ArrayLike, error: ArrayLike, outage: ArrayLike) -> Floats:
    """The gain β with Pr(|h|² < β) = `outage`. Where the error is 0, β is the estimate."""
    from scipy import special  # Slow to load, and most problems never come here.

    estimate, error, outage = _broadcast(estimated_gain, error, outage)
    threshold = estimate.copy()
    rough, sharp = _regimes(estimate, error)
    noncentrality = 2 * (estimate[rough] / error[rough])
    threshold[rough] = error[rough] / 2 * special.chndtrix(outage[rough], 2, noncentrality)

    # The normal quantile z of |h| lies at |ĥ|·(1 + z·s + s²/2 − z·s³/4), with s² = e/(2·|ĥ|²).
    z, s = special.ndtri(outage[sharp]), _relative_spread(estimate[sharp], error[sharp])
    threshold[sharp] *= (1 + z * s + s**2 / 2 - z * s**3 / 4) ** 2
    return threshold


def outage_probability(estimated_gain: ArrayLike, error: ArrayLike, needed: ArrayLike) -> Floats:
    """Pr(|h|² < `needed`), the inverse of `outage_threshold`."""
    from scipy import special

    estimate, error, needed = _broadcast(estimated_gain, error, needed)
    outage = np.array(estimate < needed, dtype=np.float64)
    rough, sharp = _regimes(estimate, error)
    with np.errstate(over="ignore"):
        scaled = 2 * (needed[rough] / error[rough])
        outage[rough] = special.chndtr(scaled, 2, 2 * (estimate[rough] / error[rough]))
        s = _relative_spread(estimate[sharp], error[sharp])
        excess = np.sqrt(needed[sharp] / estimate[sharp]) - 1
        outage[sharp] = special.ndtr((excess - s**2 / 2) / (s - s**3 / 4))
    return outage


def _broadcast(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=np.float64) for value in np.broadcast_arrays(*values)]


def _regimes(estimate: Floats, error: Floats) -> tuple[Bools, Bools]:
    """Where an error is present: those entries for the series, and those for the expansion."""
    sharp = estimate / (_LARGE_NONCENTRALITY / 2) > error
    return (error > 0) & ~sharp, (error > 0) & sharp


def _relative_spread(estimate: Floats, error: Floats) -> Floats:
    return np.sqrt(error) / np.sqrt(estimate) / np.sqrt(2)
