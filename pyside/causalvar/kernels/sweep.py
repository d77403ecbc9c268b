"""The sweep operator: every regression on some columns, from one cross-product matrix.

With the regressors of a model swept, for a regressor j and any other columns y and z:
``S[j, y]`` is j's coefficient in y, ``S[y, z]`` is the residual cross-product, and ``-S[j, j]`` is
j's cell of the inverse of X'X. Adding or deleting j lowers ``S[y, y]`` by ``S[j, y]**2 / S[j, j]``.
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel

# On a unit diagonal, a pivot is the share of a column that the swept ones leave unexplained.
COLLINEAR_PIVOT = 1e-10


@kernel
def sweep(matrix: Array, pivot: int) -> bool:
    """Bring a column into the regression, or take it out again, in place (Goodnight 1979).

    The square matrix must have begun with a unit diagonal. A column that the swept ones explain
    is refused: nothing changes, and the answer is False.
    """
    size, diagonal = len(matrix), matrix[pivot, pivot]
    # A swept column has a diagonal of -1 or less; a collinear one may round to just below 0.
    if not (diagonal > COLLINEAR_PIVOT or diagonal < -0.5):
        return False
    inverse, row = 1.0 / diagonal, matrix[pivot]
    for a in range(size):
        if a != pivot:
            other, factor = matrix[a], row[a] * inverse
            for b in range(size):
                other[b] -= factor * row[b]
    for a in range(size):
        row[a] *= abs(inverse)
        matrix[a, pivot] = row[a]
    row[pivot] = -inverse
    return True


@kernel
def standardise(moments: Array, const: int | np.intp) -> tuple[Array, Array]:
    """Cross-products with a unit diagonal, and the length by which each column was divided.

    Column ``const`` (or -1 for none) is first taken out of the others. It is left as a swept
    column that touches no other, so the matrix serves equations that have the constant.
    """
    size = len(moments)
    matrix, scale = np.empty((size, size)), np.empty(size)
    for a in range(size):
        mean = moments[const, a] / moments[const, const] if const >= 0 else 0.0
        for b in range(size):
            matrix[a, b] = moments[a, b] - mean * moments[const, b]
        # What centring leaves of a column that never moves is rounding error, not to be blown up.
        moves = matrix[a, a] > 1e-13 * moments[a, a]
        scale[a] = np.sqrt(matrix[a, a]) if moves else np.inf
    for a in range(size):
        for b in range(size):
            matrix[a, b] /= scale[a] * scale[b]
    if const >= 0:
        matrix[const, const] = -1.0
    return matrix, scale


@kernel
def copy_matrix(source: Array, target: Array) -> None:
    """Overwrite one matrix with another; a slice assignment takes seconds to compile."""
    for a in range(source.shape[0]):
        for b in range(source.shape[1]):
            target[a, b] = source[a, b]
