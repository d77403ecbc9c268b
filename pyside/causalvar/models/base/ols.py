"""Least squares on any columns of a design, by QR of its triangular factor."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from causalvar.core.types import Array
from causalvar.models.base.design import Design, triangular_factor


class Regression:
    """The regression of some columns of Z on others, in the data's units.

    It is centred only if the constant is among the regressors.

    Attributes
    ----------
    coef : ndarray
        ``[regressor, target]``.
    cross : ndarray
        The cross-product of the weighted residuals, ``[target, target]``.
    """

    def __init__(self, design: Design, regressors: Array, targets: Array) -> None:
        count = len(regressors)
        columns = np.concatenate([regressors, targets]).astype(int)
        const = np.flatnonzero(columns[:count] == design.const)
        self._const = int(const[0]) if len(const) else None
        self._shift = design.shift[columns] * (self._const is not None)
        source = design.raw_factor if self._const is None else design.factor * design.scale
        whole = self._const == design.const and np.array_equal(columns, np.arange(len(source)))
        factor = source if whole else triangular_factor(source[:, columns])
        self._inverse = lapack.dtrtri(factor[:count, :count])[0] if count else np.zeros((0, 0))
        self.coef = self._inverse @ factor[:count, count:]
        if self._const is not None:
            self.coef[self._const] += self._shift[count:] - self._shift[:count] @ self.coef
        self.cross = factor[count:, count:].T @ factor[count:, count:]

    @cached_property
    def root(self) -> Array:
        """A matrix whose product with its own transpose is the inverse of X'X."""
        root = self._inverse.copy()
        if self._const is not None:
            root[self._const] -= self._shift[: len(root)] @ self._inverse
        return root

    @property
    def unit_variances(self) -> Array:
        """The diagonal of the inverse of X'X."""
        return np.square(self.root).sum(axis=1)


def regress_equation(design: Design, free: Array, equation: int) -> Regression:
    """One equation on the columns of Z that ``free[:, equation]`` marks."""
    return Regression(design, np.flatnonzero(free[:, equation]), np.array([design.m + equation]))


def regress_equations(design: Design, free: Array) -> tuple[Array, Array]:
    """Every equation by OLS: coefficients shaped like ``free``, and residual sums of squares."""
    coef, squares = np.zeros(free.shape), np.empty(design.k)
    for equation in range(design.k):
        regression = regress_equation(design, free, equation)
        coef[free[:, equation], equation] = regression.coef[:, 0]
        squares[equation] = regression.cross[0, 0]
    return coef, squares


def ols_stderr(design: Design, free: Array) -> Array:
    """OLS standard errors, each equation on its own degrees of freedom; 0 where not free."""
    stderr = np.zeros(free.shape)
    for equation in range(design.k):
        regression = regress_equation(design, free, equation)
        variance = regression.cross[0, 0] / (design.free_rows - len(regression.coef))
        stderr[free[:, equation], equation] = np.sqrt(variance * regression.unit_variances)
    return stderr


def regress_system(design: Design) -> Regression:
    """Every variable on all m regressors."""
    return Regression(design, np.arange(design.m), design.m + np.arange(design.k))
