"""Partial sums of residuals, their tests, and the recursive fits behind them."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from causalvar.core.types import Array
from causalvar.diagnostics.auxiliary import Equations
from causalvar.models.regression import regress_equations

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


def ols_cusum(resid: Array, regressors: int) -> Fluctuation:
    """Partial sums of OLS residuals (Ploberger and Krämer 1992)."""
    nobs = len(resid)
    path = np.cumsum(resid) / np.sqrt(resid @ resid / (nobs - regressors) * nobs)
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

    The estimates use the rows before each of ``stops``, which must end with T.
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
    from causalvar.kernels.recursive_fit import absorb_rows

    design, m = equations.design, len(columns)
    chosen, const = np.r_[columns, design.m + group], columns == design.const
    shift, scale = design.shift[chosen] * const.any(), design.scale[chosen]
    factor, resid = np.zeros((m, len(chosen))), np.empty((design.nobs, len(group)))
    coef, stderr = np.empty((2, len(stops), m, len(group)))
    squares, count = np.zeros(len(group)), 0
    size = max(1, int(_CALL_WORK / len(design.labels) ** 2))
    for place, (start, stop) in enumerate(itertools.pairwise([0, *stops])):
        for first in range(start, stop, size):
            span = slice(first, min(first + size, stop))
            rows = (design.rows(span.start, span.stop)[:, chosen] - shift) / scale
            rows = np.ascontiguousarray(rows * design.root_weights[span])
            resid[span] = absorb_rows(factor, rows) * scale[m:]
        squares += np.nansum(resid[start:stop] ** 2, axis=0)
        count += int(np.isfinite(resid[start:stop, 0]).sum())
        # A dummy that has not yet moved has no estimate, and stays out of the others' way.
        unknown = np.diag(factor) == 0
        root = linalg.solve_triangular(factor[:, :m] + np.diag(unknown), np.diag(~unknown))
        root /= scale[:m, None]
        root[const] -= shift[:m] @ root
        coef[place] = root @ factor[:, m:] * scale[m:] + np.outer(const, shift[m:])
        stderr[place] = np.outer(np.linalg.norm(root, axis=1), np.sqrt(squares / max(count, 1)))
        coef[place, unknown] = stderr[place, unknown] = np.nan
    return resid, coef, stderr
