"""Partial sums of residuals, their tests, and the recursive fits behind them."""

from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.diagnostics.auxiliary import Equations
from causalvar.models.base.ols import regress_equations

# The 5% points of the largest value of a Brownian bridge, and of a Brownian motion over 1 + 2t.
_BRIDGE, _MOTION = 1.3580986393225507, 0.9478982
_CALL_WORK = 2e8


class Fluctuation(NamedTuple):
    """A path over the T rows, with its 5% lines at ``centre`` plus and minus ``margin``."""

    path: Array
    centre: Array
    margin: Array
    statistic: float
    pvalue: float
    # The row at which the path comes nearest to its lines, or passes them farthest.
    peak: int


def ols_resid(equations: Equations) -> Array:
    """Each equation's weighted residuals by OLS, whatever the fit's estimator."""
    design = equations.design
    coef, _ = regress_equations(design, equations.free)
    resid = np.vstack([block[:, design.m :] - block @ coef for _, block in design.blocks()])
    return resid * design.root_weights


def ols_cusum(resid: Array, root_weights: Array, regressors: int) -> Fluctuation:
    """Partial sums of OLS residuals (Ploberger and Krämer 1992).

    In a weighted fit it is the residuals times the weights that sum to zero, so those are summed.
    """
    nobs, spread = len(resid), resid.std(ddof=regressors) * np.linalg.norm(root_weights)
    path = np.cumsum(resid * root_weights) / spread
    peak = int(np.abs(path).argmax())
    size = abs(path[peak])
    lines = np.zeros(nobs), np.full(nobs, _BRIDGE)
    return Fluctuation(path, *lines, size, special.kolmogorov(size), peak)


def recursive_cusum(resid: Array) -> Fluctuation:
    """Partial sums of recursive residuals (Brown, Durbin and Evans 1975)."""
    count = np.cumsum(~np.isnan(resid))
    path = np.nancumsum(resid) / (np.nanstd(resid, ddof=1) * np.sqrt(count[-1]))
    shape = 1 + 2 * count / count[-1]
    peak = int(np.abs(path / shape).argmax())
    size = abs(path[peak] / shape[peak])
    return Fluctuation(path, 0 * shape, _MOTION * shape, size, _crossing_chance(size), peak)


def _crossing_chance(size: float) -> float:
    """The chance that a Brownian motion on [0, 1] reaches +-size (1 + 2t), by reflection."""
    if size < 0.05:
        return 1.0
    j = np.arange(1, 80)
    inside = special.ndtr((3 - 2 * j) * size) - special.ndtr(-(3 + 2 * j) * size)
    reflected = ((-1.0) ** j * np.exp(-4 * (j * size) ** 2) * inside).sum()
    return float(min(2 * special.ndtr(-3 * size) - 2 * reflected, 1.0))


def cusum_of_squares(resid: Array) -> Fluctuation:
    """The share of the squared recursive residuals that has passed.

    Its lines use the squares' own spread (Deng and Perron 2008), so fat tails do not fool it.
    """
    squares, count = resid**2, np.cumsum(~np.isnan(resid))
    path, centre = np.nancumsum(squares) / np.nansum(squares), count / count[-1]
    spread = np.nanstd(squares) / np.nanmean(squares) / np.sqrt(count[-1])
    peak = int(np.abs(path - centre).argmax())
    size = abs(path[peak] - centre[peak]) / spread
    margin = np.full(len(path), _BRIDGE * spread)
    return Fluctuation(path, centre, margin, size, special.kolmogorov(size), peak)


def recursive_fits(equations: Equations, stops: Array) -> tuple[Array, Array, Array]:
    """Recursive residuals ``[T, K]``, and estimates and standard errors ``[stop, m + K, K]``.

    The estimates use the rows before each of ``stops``.
    """
    design, free = equations.design, equations.free
    resid = np.empty((design.nobs, design.k))
    coef, stderr = np.zeros((2, len(stops), *free.shape))
    for used in np.unique(free.T, axis=0):
        columns, group = np.flatnonzero(used), np.flatnonzero((used == free.T).all(axis=1))
        cells = np.ix_(range(len(stops)), columns, group)
        resid[:, group], coef[cells], stderr[cells] = _recurse(equations, columns, group, stops)
    return resid, coef, stderr


def _recurse(
    equations: Equations, columns: Array, group: Array, stops: Array
) -> tuple[Array, Array, Array]:
    """The recursive fit of a group of equations that have the same regressors."""
    from causalvar.kernels.recursive_least_squares import absorb_rows

    design, m = equations.design, len(columns)
    chosen, const = np.r_[columns, design.m + group], columns == design.const
    shift, scale = design.shift[chosen] * const.any(), design.scale[chosen]
    factor, resid = np.zeros((m, len(chosen))), np.empty((design.nobs, len(group)))
    slots, kept = np.full(design.nobs, -1), np.empty((len(stops), *factor.shape))
    slots[stops - 1] = np.arange(len(stops))
    size = max(1, int(_CALL_WORK / max(len(design.labels), 20) ** 2))
    for first in range(0, design.nobs, size):
        span = slice(first, min(first + size, design.nobs))
        rows = (design.rows(span.start, span.stop)[:, chosen] - shift) / scale
        rows = np.ascontiguousarray(rows * design.root_weights[span])
        resid[span] = absorb_rows(factor, rows, slots[span], kept) * scale[m:]
    # A dummy that has not yet moved has no estimate, and stays out of the others' way.
    unknown = np.diagonal(kept, axis1=1, axis2=2) == 0
    apart = unknown[:, :, None] * np.eye(m)
    root = np.linalg.solve(kept[:, :, :m] + apart, np.eye(m) - apart) / scale[:m, None]
    root[:, const] -= (shift[:m] @ root)[:, None]
    coef = root @ kept[:, :, m:] * scale[m:] + np.outer(const, shift[m:])
    counts = np.maximum(np.cumsum(~np.isnan(resid), axis=0)[stops - 1], 1)
    spread = np.sqrt(np.nancumsum(resid**2, axis=0)[stops - 1] / counts)
    stderr = np.linalg.norm(root, axis=2)[:, :, None] * spread[:, None]
    coef[unknown] = stderr[unknown] = np.nan
    return resid, coef, stderr
