"""Wald statistics for ``contrasts @ reduced[:, effects] = 0``, in whatever model is given.

``contrasts`` is ``[contrast, regressor]``. Only the restrictions that the model has not imposed
already are counted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from causalvar.core import limits
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.covariance import reduced_covariance
from causalvar.models.base.fit import Fit

_MOST_RESTRICTIONS = 3_000
_RANK_TOLERANCE = 1e-10


class Wald(NamedTuple):
    """A chi-square statistic and the number of restrictions behind it."""

    statistic: float
    df: int


def kept_regressors(fit: Fit) -> Array:
    """Which cells of the reduced form ``[m, K]`` are not zero by construction."""
    return fit.free[: fit.design.m] | (fit.reduced != 0)


def by_least_squares(fit: Fit) -> bool:
    """Whether the reduced form is OLS, equation by equation, on its kept regressors."""
    return fit.estimator == "ols" and not fit.free[fit.design.m :].any()


def span(matrix: Array) -> Array:
    """An orthonormal basis for the columns, whatever their lengths."""
    lengths = np.linalg.norm(matrix, axis=0)
    columns = matrix[:, lengths > 0] / lengths[lengths > 0]
    return linalg.orth(columns, _RANK_TOLERANCE) if columns.size else matrix[:, :0]


def quadratic_form(estimate: Array, covariance: Array) -> Array:
    """``estimate' inv(covariance) estimate``, for one of each or for stacks."""
    return (estimate * np.linalg.solve(covariance, estimate[..., None])[..., 0]).sum(axis=-1)


def system_wald(fit: Fit, effects: Sequence[int], contrasts: Array, by_date: bool) -> Wald:
    """By the delta method, for a system estimate or one with same-period effects."""
    design, rows = fit.design, contrasts.any(axis=0)
    effects, scale = sorted(effects), algebra.deviations(fit.sigma)
    cells = np.zeros((design.m, design.k), dtype=bool)
    cells[np.ix_(rows, effects)] = True
    limit_restrictions(int(cells.sum()))
    standard = span((contrasts[:, rows] / design.scale[: design.m][rows]).T).T
    weights = np.kron(np.diag(1 / scale[effects]), standard * design.scale[: design.m][rows])
    # One direct effect that reaches several variables within the period is one restriction.
    reach = algebra.total_effects(fit.same_period, scale) * scale[:, None] / scale
    moved = np.kron(reach[:, effects].T, standard)[:, fit.free[: design.m][rows].T.ravel()]
    weights = span(moved).T @ weights
    if not len(weights):
        return Wald(0.0, 0)
    covariance = weights @ reduced_covariance(fit, cells, by_date) @ weights.T
    return Wald(float(quadratic_form(weights @ fit.reduced.T[cells.T], covariance)), len(weights))


def limit_restrictions(count: int) -> None:
    """Refuse a test whose covariance matrix would be too large."""
    limits.within_limit(
        count, _MOST_RESTRICTIONS, "coefficients in one test", "Name fewer causes or effects."
    )
