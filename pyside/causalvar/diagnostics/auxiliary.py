"""Auxiliary regressions: whether more regressors explain a model's residuals.

The rows are reduced to a triangular factor block by block, so a long sample costs no memory.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.algebra import residualize
from causalvar.models.base.design import triangular_factor
from causalvar.models.base.fit import Fit
from causalvar.models.base.gls import gls_steps, stacked

_BLOCK_CELLS = 1_000_000
# Directions this short, beside the longest, are rounding error.
_NEGLIGIBLE = 1e-7


def standard_resid(fit: Fit) -> Array:
    """The reduced form's weighted residuals, each scaled to a mean square of 1."""
    resid = fit.weighted_resid
    return resid / np.sqrt(np.square(resid).mean(axis=0))


def whitened(resid: Array) -> Array:
    """Residuals times the inverse of their lower Cholesky factor (divisor T)."""
    return np.linalg.solve(np.linalg.cholesky(resid.T @ resid / len(resid)), resid.T).T


def factor_of(rows: Callable[[int, int], Array], start: int, stop: int) -> Array:
    """The triangular factor of the matrix whose rows a to b - 1 are ``rows(a, b)``."""
    width = rows(start, start + 1).shape[1]
    size = max(_BLOCK_CELLS // width, 4 * width)
    factor = np.zeros((0, width))
    for first in range(start, stop, size):
        factor = triangular_factor(np.vstack([factor, rows(first, min(first + size, stop))]))
    return factor


def basis_of(columns: Array) -> Array:
    """An orthonormal basis of columns of length about 1, which may be linearly dependent."""
    vectors, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, lengths > _NEGLIGIBLE]


class Equations:
    """The least-squares equations behind a fit, with their errors.

    They are the structural ones of a recursive system that was fitted as such, and otherwise those
    of the reduced form.

    Attributes
    ----------
    free : ndarray
        ``[m + K, K]``: the columns of Z in each equation.
    joint : bool
        Whether they were estimated by GLS.
    """

    def __init__(self, fit: Fit) -> None:
        self.fit = fit = fit.base or fit
        self.design = fit.design
        self.free, self._same_period = fit.free, fit.same_period
        self.joint = fit.estimator in ("egls", "fiml")
        if not self.joint and fit.estimator != "ols":
            self.free = np.zeros_like(fit.free)
            self.free[: self.design.m] = True
            self._same_period = np.zeros_like(fit.same_period)

    @property
    def sizes(self) -> Array:
        """The number of regressors in each equation."""
        return self.free.sum(axis=0)

    @cached_property
    def errors(self) -> Array:
        """The equations' weighted residuals ``[T, K]``, each of length 1."""
        errors = self.fit.weighted_resid - self.fit.weighted_resid @ self._same_period
        return errors / np.linalg.norm(errors, axis=0)

    def rows(self, start: int, stop: int) -> Array:
        """Rows of the weighted Z, shifted and scaled, and then of ``errors``."""
        design = self.design
        scaled = (design.rows(start, stop) - design.shift) / design.scale
        return np.hstack([scaled * design.root_weights[start:stop], self.errors[start:stop]])

    def errors_in(self, factor: Array) -> Array:
        """The columns that stand for ``errors`` in a factor of ``rows``."""
        return factor[:, len(self.free) :][:, : self.design.k]

    def bases_in(self, factor: Array) -> list[Array]:
        """For each equation, an orthonormal basis of its regressors in a factor of ``rows``."""
        design, bases = self.design, {}
        for used in np.unique(self.free.T, axis=0):
            columns = factor[:, : len(used)][:, used]
            if design.const is not None and not used[design.const]:
                shift = design.shift / design.scale * design.scale[design.const]
                columns = columns + np.outer(factor[:, design.const], shift[used])
            bases[used.tobytes()] = np.linalg.qr(columns)[0]
        return [bases[used.tobytes()] for used in self.free.T]

    def residuals(self, errors: Array, bases: Sequence[Array]) -> Array:
        """The residuals of regressing the errors on these bases, by the fit's own estimator."""
        if not self.joint or not any(basis.size for basis in bases):
            return np.column_stack(list(map(residualize, errors.T, bases)))
        return gls_steps(*stacked(list(bases)), errors, self.design.nobs, once=True)[1]


def widened(basis: Array, more: Array) -> Array:
    """An orthonormal basis that also spans more columns, of length about 1."""
    return np.hstack([basis, basis_of(residualize(more, basis))])


def f_test(name: str, null: str, target: Array, small: Array, large: Array, nobs: int) -> Test:
    """The F test of one regression on the basis ``small`` against that on ``large``."""
    before, after = (np.square(residualize(target, basis)).sum() for basis in (small, large))
    df = large.shape[1] - small.shape[1], nobs - large.shape[1]
    return make_test(name, null, (before / after - 1) * df[1] / df[0], df)


def rao_f(before: Array, after: Array, added: float, freedom: float) -> tuple[float, Any]:
    """Rao's F for Wilks' lambda, and its degrees of freedom, from two sets of residuals.

    Each of the K equations gains ``added`` regressors and is left with ``freedom`` rows.
    """
    k = before.shape[1]
    spread = k**2 + added**2 - 5
    power = math.sqrt((k**2 * added**2 - 4) / spread) if spread > 0 and k * added > 2 else 1.0
    second = power * (freedom - (k - added + 1) / 2) - k * added / 2 + 1
    gain = algebra.log_det(before.T @ before) - algebra.log_det(after.T @ after)
    statistic = math.expm1(gain / power) * second / (k * added)
    return statistic, (round(k * added), max(math.floor(second + 1e-9), 1))


def with_equations(parts: Mapping[str, Test], tests: Mapping[str, Test]) -> dict[str, Test]:
    """A test's parts, and then one for each variable, which is renamed if its name is taken."""
    merged = dict(parts)
    for name, test in tests.items():
        while name in merged:
            name += " (equation)"
        merged[name] = test
    return merged
