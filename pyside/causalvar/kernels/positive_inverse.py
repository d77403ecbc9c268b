"""The inverse of a cross-product matrix. It has no pivoting, which mixed units would mislead."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.least_squares import SMALLEST_PIVOT


@kernel
def invert_moments(s: Array, columns: Array, used: int, inverse: Array) -> bool:
    """Invert the cross-products of ``columns[:used]``; False if they are badly conditioned."""
    for i in range(used):
        for j in range(used):
            inverse[i, j] = s[columns[i], columns[j]]
    for pivot in range(used):
        if not SMALLEST_PIVOT * s[columns[pivot], columns[pivot]] < inverse[pivot, pivot] < np.inf:
            return False
        scale = 1.0 / inverse[pivot, pivot]
        inverse[pivot, pivot] = 1.0
        for j in range(used):
            inverse[pivot, j] *= scale
        for i in range(used):
            if i != pivot:
                factor = inverse[i, pivot]
                inverse[i, pivot] = 0.0
                for j in range(used):
                    inverse[i, j] -= factor * inverse[pivot, j]
    return True
