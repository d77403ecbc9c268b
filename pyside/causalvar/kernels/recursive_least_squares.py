"""Recursive least squares by Givens rotations, which stay accurate over any number of rows."""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel

# A row brings a new direction only if this share of it lies outside those of the rows before.
_NEW_DIRECTION = 1e-10


@kernel
def absorb_rows(factor: Array, rows: Array, slots: Array, kept: Array) -> Array:
    """Rotate rows ``[x, y]`` into the triangular ``factor[m, m + targets]``, in place.

    After row t the factor is copied to ``kept[slots[t]]``, unless that slot is negative.
    Returns the recursive residuals: NaN in a row that the rows before it cannot predict.
    """
    m, width = factor.shape
    resid, row = np.empty((len(rows), width - m)), np.empty(width)
    for t in range(len(rows)):
        size, predicted = 0.0, True
        for j in range(width):
            row[j] = rows[t, j]
            size += abs(row[j]) * (j < m)
        for i in range(m):
            if factor[i, i] == 0.0:
                if abs(row[i]) <= _NEW_DIRECTION * size:
                    continue
                predicted = False
            length = math.sqrt(factor[i, i] ** 2 + row[i] ** 2)
            cosine, sine = factor[i, i] / length, row[i] / length
            for j in range(i, width):
                above = factor[i, j]
                factor[i, j] = cosine * above + sine * row[j]
                row[j] = cosine * row[j] - sine * above
            if not predicted:
                break
        for j in range(width - m):
            resid[t, j] = row[m + j] if predicted else np.nan
        if slots[t] >= 0:
            for i in range(m):
                for j in range(width):
                    kept[slots[t], i, j] = factor[i, j]
    return resid
