"""Matrix formulas shared by all models. Each takes one matrix, or a stack of draws."""

import graphlib

import numpy as np

from causalvar.core.types import Array

# Roots this close to 1 are 1 by construction, as in a VECM.
UNIT_ROOT_GAP = 1e-7


def deviations(covariance: Array) -> Array:
    """The square roots of the diagonal."""
    return np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))


def correlation(covariance: Array) -> Array:
    """A covariance or cross-product matrix scaled to a unit diagonal."""
    scale = deviations(covariance)
    return covariance / scale[..., :, None] / scale[..., None, :]


def log_det(covariance: Array) -> Array:
    """The log determinant, in a way that mixed units do not disturb."""
    units = 2 * np.log(deviations(covariance)).sum(axis=-1)
    return np.linalg.slogdet(correlation(covariance))[1] + units


def inverse_covariance(covariance: Array) -> Array:
    """The inverse, in a way that mixed units do not disturb."""
    scale = deviations(covariance)
    return np.linalg.inv(correlation(covariance)) / scale[..., :, None] / scale[..., None, :]


def completed(impact: Array, covariance: Array) -> Array:
    """A square root of the covariance that begins with the r columns of ``impact``."""
    k, count = impact.shape[-2:]
    if count == k:
        return impact
    scale = deviations(covariance)[..., None]
    factor = np.linalg.cholesky(correlation(covariance))
    rotation = np.linalg.qr(np.linalg.solve(factor, impact / scale), mode="complete")[0]
    return np.concatenate([impact, factor @ rotation[..., count:] * scale], axis=-1)


def lag_blocks(coef: Array, lags: int) -> Array:
    """Coefficients ``[regressor, equation]``, lags first, as ``[lag, equation, variable]``."""
    k = coef.shape[-1]
    blocks = coef[..., : lags * k, :].reshape(*coef.shape[:-2], lags, k, k)
    return np.ascontiguousarray(blocks.mT)


def companion(lag_matrices: Array) -> Array:
    """The VAR(1) form of one VAR(p)."""
    lags, k, _ = lag_matrices.shape
    matrix = np.eye(lags * k, k=-k)
    if lags:
        matrix[:k] = np.hstack(list(lag_matrices))
    return matrix


def root_moduli(lag_matrices: Array, scale: Array) -> Array:
    """The moduli of the companion's eigenvalues, largest first. ``scale`` removes the units."""
    standard = lag_matrices * scale / scale[:, None]
    return np.sort(np.abs(np.linalg.eigvals(companion(standard))))[::-1]


def reachable(arrows: Array) -> Array:
    """``[cause, effect]``: whether the two are one variable, or a path of arrows joins them."""
    k = arrows.shape[-1]
    reach = np.eye(k) + arrows
    for _ in range((k - 1).bit_length()):
        reach = np.minimum(reach @ reach, 1.0)
    return reach > 0


def cycle_in(arrows: Array) -> list[int]:
    """The variables along a cycle of ``arrows[cause, effect]``, back to the first; else empty."""
    causes = {effect: np.flatnonzero(column).tolist() for effect, column in enumerate(arrows.T)}
    try:
        graphlib.TopologicalSorter(causes).prepare()
    except graphlib.CycleError as cycle:
        return cycle.args[1]
    return []


def total_effects(same_period: Array, scale: Array) -> Array:
    """The inverse of ``I - same_period``, for coefficients ``[cause, effect]``.

    A cell that no path of arrows reaches is exactly 0. ``scale`` removes the units.
    """
    k = same_period.shape[-1]
    units = scale[..., :, None] / scale[..., None, :]
    return reachable(same_period != 0) * np.linalg.inv(np.eye(k) - same_period * units) / units


def residualize(values: Array, basis: Array) -> Array:
    """The residuals of a regression on orthonormal columns, or on a stack of such."""
    return values - basis @ (basis.mT @ values)
