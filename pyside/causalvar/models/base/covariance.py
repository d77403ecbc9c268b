"""The sampling covariance of a fit's coefficients.

Cells are listed equation by equation, as ``np.nonzero(cells.T)`` and ``Model.to_frame()`` list
them. The errors' covariance has the divisor sqrt((T - m_i)(T - m_j)), so that each OLS equation
has its usual standard errors and an unrestricted VAR has ``sigma (x) inv(X'X)``.

Where a panel's units share shocks, the scores of each date are added up before they are squared.
"""

import numpy as np
from scipy import linalg

from causalvar.core import limits
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import JACKKNIFE, Fit
from causalvar.models.base.gls import equations_of, stacked
from causalvar.models.base.jackknife import row_weights

# What a verb's ``cov`` may be: classic, or one of MacKinnon and White's (1985) robust kinds.
COVARIANCES = ("classic", "hc0", "hc1", "hc2", "hc3")


def coefficient_covariance(fit: Fit) -> Array:
    """The joint covariance of the cells of ``fit.coef`` that ``fit.free`` marks."""
    if fit.base is not None and np.array_equal(fit.coef, fit.base.coef):
        return coefficient_covariance(fit.base)
    if fit.base is not None and not fit.base.unrestricted:
        return _identified_covariance(fit, fit.base)
    count = int(fit.free.sum())
    limits.within_limit(count**2, limits.CELLS // 10, "cells of the coefficients' covariance")
    return _covariance_of(fit, np.eye(count))


def coefficient_stderr(fit: Fit) -> Array:
    """The standard errors by that covariance, shaped like ``fit.coef``; 0 where not free."""
    stderr = np.zeros(fit.free.shape)
    stderr.T[fit.free.T] = algebra.deviations(coefficient_covariance(fit))
    return stderr


def reduced_covariance(fit: Fit, cells: Array, by_date: bool | None = None) -> Array:
    """The covariance of the cells of ``fit.reduced`` that the boolean ``cells[m, K]`` marks.

    With same-period effects B and direct ones D, the reduced form is D inv(I - B), and this is the
    delta method. A cell that is zero by construction has a row and a column of zeros. By
    default, scores are added up ``by_date`` if the units share shocks.
    """
    if fit.base is not None:
        return reduced_covariance(fit.base, cells, by_date)
    equation, row = np.nonzero(cells.T)
    free_equation, free_row = np.nonzero(fit.free.T)
    total = algebra.total_effects(fit.same_period, algebra.deviations(fit.sigma))
    through = np.hstack([np.eye(fit.design.m), fit.reduced])
    jacobian = through[np.ix_(row, free_row)] * total.T[np.ix_(equation, free_equation)]
    return _covariance_of(fit, jacobian, by_date)


def stderr_by_date(fit: Fit) -> Array:
    """Standard errors that add up the scores by date, shaped like ``fit.coef``."""
    stderr = np.zeros(fit.free.shape)
    stderr.T[fit.free.T] = np.linalg.norm(_errors_by_date(fit), axis=1)
    return stderr


def date_inflation(design: Design, dates: int, regressors: Array) -> Array:
    """The root of the usual small-sample factor, G / (G - 1) times (T - 1) / (T - m).

    Time effects do not count in m, since each lies within one of the G dates.
    """
    freedom = design.free_rows + (dates - 1) * design.sample.time_effects - regressors
    return np.sqrt(dates / max(dates - 1, 1) * (design.nobs - 1) / freedom)


def _errors_by_date(fit: Fit) -> Array:
    """``[cell, date]``: each date's part of the coefficients' error, and a root of its variance."""
    design, dates = fit.design, fit.design.dates
    errors = fit.weighted_resid @ (np.eye(design.k) - fit.same_period)
    inflation = date_inflation(design, len(dates), fit.free.sum(axis=0))
    inflation = inflation[np.nonzero(fit.free.T)[0], None]
    if fit.estimator == JACKKNIFE:
        weights = row_weights(design)
        return inflation * np.vstack([dates.sums(weights * each[:, None]).T for each in errors.T])
    instrumented = fit.estimator in ("2sls", "3sls")
    equations = equations_of(design, fit.free, instrumented)
    jointly = fit.estimator not in ("ols", "2sls")
    if jointly:
        precision = algebra.inverse_covariance(errors.T @ errors)
        errors = errors @ precision
    sums = np.zeros((len(dates), len(design.labels), design.k))
    for span, block in design.blocks():
        standard = (block - design.shift) * design.root_weights[span] / design.scale
        members = dates.members[:, span]
        for equation, own in enumerate(errors[span].T):
            sums[:, :, equation] += members @ (standard * own[:, None])
    size = design.m if instrumented else len(design.labels)
    steps = [
        each.basis.T @ linalg.solve_triangular(design.factor[:size, :size], own[:size], trans="T")
        for each, own in zip(equations, sums.T, strict=True)
    ]
    if jointly:
        bases, owner = stacked([each.basis for each in equations])
        moved = np.linalg.solve(bases.T @ bases * precision[np.ix_(owner, owner)], np.vstack(steps))
        steps = [moved[owner == equation] for equation in range(design.k)]
    return inflation * np.vstack([each.root @ s for each, s in zip(equations, steps, strict=True)])


def _covariance_of(fit: Fit, weights: Array, by_date: bool | None = None) -> Array:
    """The covariance of ``weights @ b``, where b holds the free coefficients."""
    if fit.shares_shocks if by_date is None else by_date:
        root = weights @ _errors_by_date(fit)
        return root @ root.T
    if fit.estimator == JACKKNIFE:
        rows = row_weights(fit.design)
        return weights @ np.kron(fit.sigma, rows.T @ rows) @ weights.T
    design, sizes = fit.design, fit.free.sum(axis=0)
    instrumented = fit.estimator in ("2sls", "3sls")
    equations = equations_of(design, fit.free, instrumented)
    blocks = np.split(weights, np.cumsum(sizes)[:-1], axis=1)
    loadings = [block @ each.root for block, each in zip(blocks, equations, strict=True)]
    freedom = np.sqrt(design.free_rows - sizes)
    if not instrumented and (
        fit.free[design.m :].any() or (fit.impact is not None and not fit.base)
    ):
        # The equations of a recursive system have uncorrelated errors.
        spread = [np.linalg.norm(each.resid) for each in equations] / freedom
        root = np.hstack(loadings) * np.repeat(spread, sizes)
        return root @ root.T
    filtered = np.eye(design.k) - fit.same_period
    errors = filtered.T @ fit.cross @ filtered / np.outer(freedom, freedom)
    if fit.estimator in ("ols", "2sls"):
        paths = np.array([a @ each.basis.T for a, each in zip(loadings, equations, strict=True)])
        return np.tensordot(paths, np.tensordot(errors, paths, 1), ((0, 2), (0, 2)))
    if not sizes.any():
        return np.zeros((len(weights), len(weights)))
    bases, owner = stacked([each.basis for each in equations])
    information = bases.T @ bases * algebra.inverse_covariance(errors)[np.ix_(owner, owner)]
    root = linalg.solve_triangular(
        np.linalg.cholesky(information), np.hstack(loadings).T, lower=True
    )
    return root.T @ root


def _identified_covariance(fit: Fit, base: Fit) -> Array:
    """Structural coefficients P (I - B) and B, where B comes from the residuals of a subset fit P.

    The two estimates are asymptotically independent, as B depends on the errors' covariance alone.
    """
    design = fit.design
    equation, row = np.nonzero(fit.free.T)
    cells = base.free[: design.m] | (base.reduced != 0)
    base_equation, base_row = np.nonzero(cells.T)
    filtered = np.eye(design.k) - fit.same_period
    on_reduced = (row[:, None] == base_row) * filtered.T[np.ix_(equation, base_equation)]
    covariance = on_reduced @ reduced_covariance(base, cells) @ on_reduced.T
    on_arrows = np.vstack([-base.reduced, np.eye(design.k)])
    variances = np.diag(filtered.T @ base.cross @ filtered) / (
        design.free_rows - fit.free.sum(axis=0)
    )
    for effect in range(design.k):
        causes, own = np.flatnonzero(fit.free[design.m :, effect]), equation == effect
        if len(causes):
            slopes = on_arrows[np.ix_(row[own], causes)]
            inverse = algebra.inverse_covariance(base.cross[np.ix_(causes, causes)])
            covariance[np.ix_(own, own)] += variances[effect] * slopes @ inverse @ slopes.T
    return covariance
