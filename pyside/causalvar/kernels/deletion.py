"""Deleting regressors from a swept matrix, and what each further deletion would cost.

The matrix stays centred whether or not a model has the constant: raw cross-products would lose
a series whose mean dwarfs its movements. A model without it is derived from the one with it.
"""

from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.sweep import standardise, sweep


class Targets(NamedTuple):
    """The dependent columns, ``first`` to ``first + width - 1``, which share their regressors.

    ``const`` is the constant's column, or -1 if no model's constant is in question. ``means``
    holds the columns' means on the matrix's scale, and for the constant one over the total weight.
    """

    first: int
    width: int
    const: int
    means: Array


@kernel
def centre(moments: Array, shift: Array, const: int) -> tuple[Array, Array]:
    """The matrix to sweep and its ``means``, from cross-products of columns less ``shift``."""
    matrix, scale = standardise(moments, const)
    means = np.zeros(len(moments))
    if const >= 0:
        for j in range(len(means)):
            means[j] = (shift[j] + moments[const, j] / moments[const, const]) / scale[j]
        means[const] = 1.0 / moments[const, const]
    return matrix, means


@kernel
def include(matrix: Array, chosen: Array) -> int:
    """Sweep the chosen columns that are not yet swept; returns how many were collinear."""
    refused = 0
    for j in range(len(chosen)):
        if chosen[j] and not matrix[j, j] < -0.5:
            refused += not sweep(matrix, j)
    return refused


@kernel
def delete(matrix: Array, active: Array, j: int, first: int, width: int) -> None:
    """A reverse sweep that updates only the rows of the remaining regressors and the targets."""
    active[j] = False
    row = matrix[j]
    inverse = 1.0 / row[j]
    for a in range(len(row)):
        if active[a] or first <= a < first + width:
            other, factor = matrix[a], row[a] * inverse
            for b in range(len(row)):
                other[b] -= factor * row[b]


@kernel
def eliminate(matrix: Array, active: Array, keep: Array, target: int, nobs: float) -> None:
    """Delete the weakest regressor while that lowers Schwarz's criterion.

    The first ``len(keep)`` columns may go, but for those that ``keep`` marks.
    """
    worthwhile = np.expm1(np.log(nobs) / nobs)
    while True:
        weakest, least = -1, worthwhile * matrix[target, target]
        for j in range(len(keep)):
            rise = -matrix[target, j] * matrix[target, j] / matrix[j, j]
            if active[j] and not keep[j] and rise < least:
                weakest, least = j, rise
        if weakest < 0:
            return
        delete(matrix, active, weakest, target, np.int64(1))  # type: ignore[arg-type]


@kernel
def _leverage_without(matrix: Array, active: Array, means: Array, const: int, j: int) -> float:
    """The constant's cell of the inverse of X'X once j is gone, summed without j's large mean."""
    total = means[const]
    for a in range(len(active)):
        for b in range(len(active)):
            if active[a] and active[b] and a != j and b != j and a != const and b != const:
                inverse = matrix[a, j] * matrix[j, b] / matrix[j, j] - matrix[a, b]
                total += means[a] * inverse * means[b]
    return total


@kernel
def _place_constant(
    matrix: Array, active: Array, targets: Targets, slopes: Array, cross: Array, unit: Array
) -> None:
    """Fill in the intercepts, or else restrict them to zero."""
    first, width, const, means = targets
    size = len(active)
    pull, leverage = np.zeros(size), means[const]
    for a in range(width):
        slopes[a, const] = means[first + a]
    for j in range(size):
        if active[j] and j != const:
            for b in range(size):
                if active[b]:
                    pull[j] -= matrix[j, b] * means[b]
            leverage += means[j] * pull[j]
            for a in range(width):
                slopes[a, const] -= means[j] * slopes[a, j]
    unit[const] = leverage
    if active[const]:
        return
    for a in range(width):
        step = slopes[a, const] / leverage
        for b in range(width):
            cross[a, b] += step * slopes[b, const]
        for j in range(size):
            slopes[a, j] += step * pull[j]
    for j in range(size):
        if active[j]:
            left = leverage - pull[j] * pull[j] / unit[j]
            if left < 1e-6 * leverage:
                left = _leverage_without(matrix, active, means, const, j)
            unit[j] *= left / leverage


@kernel
def assess(matrix: Array, active: Array, targets: Targets, loss: Array) -> float:
    """The log determinant of the residual cross-product, which is ln RSS for one target.

    ``loss[j]`` becomes the share by which deleting the active regressor j would raise that
    determinant: t squared over the degrees of freedom.
    """
    first, width, size = targets.first, targets.width, len(active)
    slopes, cross, unit = np.empty((width, size)), np.empty((width, width)), np.empty(size)
    for j in range(size):
        unit[j], loss[j] = -matrix[j, j], 0.0
    for a in range(width):
        for j in range(size):
            slopes[a, j] = matrix[first + a, j]
        for b in range(width):
            cross[a, b] = matrix[first + a, first + b]
    if targets.const >= 0:
        _place_constant(matrix, active, targets, slopes, cross, unit)
    misfit = 0.0
    for a in range(width):
        pivot = cross[a, a]
        misfit += np.log(pivot)
        for j in range(size):
            loss[j] += slopes[a, j] * slopes[a, j] / (pivot * unit[j])
        for b in range(a + 1, width):
            factor = cross[a, b] / pivot
            for j in range(size):
                slopes[b, j] -= factor * slopes[a, j]
            for c in range(b, width):
                cross[b, c] -= factor * cross[a, c]
    return misfit
