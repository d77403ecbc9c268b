"""Which regressors each equation needs, by backward elimination with Schwarz's criterion."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.deletion import eliminate, include
from causalvar.kernels.sweep import copy_matrix, standardise, sweep


@kernel
def needed_regressors(moments: Array, const: int, keep: Array, nobs: int) -> Array:
    """``[n, m, K]``: those of the m first columns that ``keep`` marks, or that a later one needs.

    Each later column is explained twice: without the other later ones, and with all of them.
    All are needed in a draw whose columns are collinear.
    """
    count, size, _ = moments.shape
    m = len(keep)
    needed, active = np.zeros((count, m, size - m), np.bool_), np.zeros(size, np.bool_)
    work = np.empty((size, size))
    for draw in range(count):
        matrix, _ = standardise(moments[draw], const)
        for swept in (m, size):
            for j in range(size):
                active[j] = j < swept
            collinear = include(matrix, active)
            for target in range(m, size):
                copy_matrix(matrix, work)
                if target < swept:
                    sweep(work, target)
                for j in range(size):
                    active[j] = j < swept and j != target
                if not collinear:
                    eliminate(work, active, keep, target, float(nobs))
                for j in range(m):
                    needed[draw, j, target - m] |= active[j]
    return needed
