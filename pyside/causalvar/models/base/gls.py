"""Equations with different regressors and correlated errors, by generalised least squares.

Each equation's regressors are first replaced by an orthonormal basis. The normal equations are
then as well conditioned as the errors' correlation matrix, whatever the units and the levels.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from causalvar.core import limits
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design

# The squared length of a step, in standard errors, at which the iteration stops.
CONVERGED = 1e-18
MOST_ITERATIONS = 5_000
_MOST_COEFFICIENTS = 5_000


class GlsEquation(NamedTuple):
    """One equation by OLS. Vectors are in the coordinates of the design's triangular factor.

    ``basis`` spans its regressors, and ``root`` turns a step along the basis into a change of
    ``coef``; so ``root @ root.T`` is the inverse of X'X.
    """

    basis: Array
    root: Array
    coef: Array
    resid: Array


def equation_of(
    design: Design, free: Array, equation: int, instrumented: bool = False
) -> GlsEquation:
    """An equation on the columns of Z that ``free[:, equation]`` marks.

    If ``instrumented`` it is by 2SLS, with the design's m regressors as the instruments.
    """
    columns, target = np.flatnonzero(free[:, equation]), design.m + equation
    const = columns == design.const
    source = design.factor * design.scale if const.any() else design.raw_factor
    if instrumented:
        source = source[: design.m]
    basis, factor = np.linalg.qr(source[:, columns])
    root = linalg.lapack.dtrtri(factor)[0] if len(columns) else factor
    root[const] -= design.shift[columns] @ root
    along = basis.T @ source[:, target]
    coef = root @ along + const * design.shift[target]
    return GlsEquation(basis, root, coef, source[:, target] - basis @ along)


def equations_of(design: Design, free: Array, instrumented: bool = False) -> list[GlsEquation]:
    """Every equation, each by itself."""
    return [equation_of(design, free, equation, instrumented) for equation in range(design.k)]


def stacked(bases: list[Array]) -> tuple[Array, Array]:
    """The bases side by side, and the equation that each column belongs to."""
    sizes = [basis.shape[1] for basis in bases]
    way_out = 'Restrict more, or use estimator="ols".'
    limits.within_limit(sum(sizes), _MOST_COEFFICIENTS, "coefficients estimated jointly", way_out)
    return np.hstack(bases), np.repeat(np.arange(len(sizes)), sizes)


def regress_jointly(design: Design, free: Array, estimator: str) -> tuple[Array, Array]:
    """Coefficients shaped like ``free``, and the cross-product of the residuals.

    ``egls`` takes one step from ``ols``, with the covariance of its residuals (Zellner 1962).
    ``fiml`` repeats that step, each of which raises the likelihood (Oberhofer and Kmenta 1974).
    """
    equations = equations_of(design, free)
    resid = np.column_stack([each.resid for each in equations])
    estimates = [each.coef for each in equations]
    if estimator != "ols" and free.any():
        bases, owner = stacked([each.basis for each in equations])
        moved, resid = gls_steps(bases, owner, resid, design.nobs, once=estimator == "egls")
        estimates = [each.coef + each.root @ moved[owner == i] for i, each in enumerate(equations)]
    coef = np.zeros(free.shape)
    coef.T[free.T] = np.concatenate(estimates)
    return coef, resid.T @ resid


def gls_steps(
    bases: Array, owner: Array, resid: Array, nobs: int, *, once: bool
) -> tuple[Array, Array]:
    """How far GLS moves along ``stacked`` bases from these residuals, and the residuals left."""
    overlap, moved = bases.T @ bases, np.zeros(len(owner))
    membership = owner[:, None] == np.arange(resid.shape[1])
    for _ in range(MOST_ITERATIONS):
        precision = algebra.inverse_covariance(resid.T @ resid / nobs)
        score = (bases * (resid @ precision)[:, owner]).sum(axis=0)
        step = linalg.cho_solve(linalg.cho_factor(overlap * precision[np.ix_(owner, owner)]), score)
        moved, resid = moved + step, resid - bases @ (step[:, None] * membership)
        if once or step @ score < CONVERGED:
            return moved, resid
    raise ModelError(
        f"FIML did not converge in {MOST_ITERATIONS:,} iterations: the likelihood is almost flat "
        'under these restrictions. Free more coefficients, or use estimator="egls".'
    )
