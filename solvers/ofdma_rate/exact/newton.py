"""The Newton step on the smoothed dual."""

import numpy as np

from ....channel.arrays import Floats
from ...engines.kernel import STEPS_PER_LOOK_AT_CLOCK, kernel, monotonic_s
from .dual import subtract_multiple


@kernel
def newton_step(
    hessian: Floats,
    damping: Floats,
    gradient: Floats,
    least: Floats,
    time_limit_s: float,
    step: Floats,
) -> float:
    """Solve (hessian + diag(damping))·step = −gradient, pinning what would fall below `least`.

    It reads the upper triangle, and eliminates without pivoting since the matrix is positive
    definite. Returns −gradient·step, which is negative or NaN if more damping is needed, and
    NaN if the time runs out.
    """
    deadline_s, size, crossed = monotonic_s() + time_limit_s, step.size, True
    pinned, right = np.empty(size, np.bool_), np.empty(size)
    for k in range(size):
        pinned[k], step[k] = least[k] >= 0 and gradient[k] >= 0, 0.0
    while crossed:
        matrix, crossed = hessian.copy(), False
        for row in range(size):
            matrix[row, row] += damping[row]
            right[row] = -gradient[row]
        for pivot in range(size):
            if (pivot + 1) % STEPS_PER_LOOK_AT_CLOCK == 0 and monotonic_s() > deadline_s:
                return np.nan
            for row in range(pivot + 1, size):
                if pinned[pivot]:
                    right[row] -= matrix[pivot, row] * step[pivot]
                elif matrix[pivot, row] != 0:
                    factor = matrix[pivot, row] / matrix[pivot, pivot]
                    right[row] -= factor * right[pivot]
                    subtract_multiple(matrix[row, row:], factor, matrix[pivot, row:])
        for row in range(size - 1, -1, -1):
            if not pinned[row]:
                for column in range(row + 1, size):
                    right[row] -= matrix[row, column] * step[column]
                step[row] = right[row] / matrix[row, row]
        for k in range(size):
            if not pinned[k] and step[k] < least[k]:
                pinned[k], step[k], crossed = True, least[k], True
    decrease = 0.0
    for k in range(size):
        decrease -= gradient[k] * step[k]
    return decrease
