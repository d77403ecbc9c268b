"""The distribution of a future path, given the parameters: normal, with or without conditions.

The path is f + M e, for the future shocks e. Conditions read R e = r, where R is some rows of M.
The chosen shocks take the smallest values that meet them, whatever the other shocks do.
"""

from typing import NamedTuple

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.forecasting.conditions import Conditions
from causalvar.forecasting.units import Filter
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters
from causalvar.models.bayes.pandemic import shock_scales

# The share of a condition's spread that the chosen shocks must be able to move on their own.
_LEAST_REACH = 1e-9


class Moments(NamedTuple):
    """Of n draws: ``mean`` and ``stderr`` as ``[n, H, K]``.

    With conditions, ``shocks`` are the mean shocks ``[n, step, K]`` up to the last of them, and
    ``unmet`` says which conditions the chosen shocks cannot deliver.
    """

    mean: Array
    stderr: Array
    shocks: Array | None = None
    unmet: Array | None = None


@record
class Predictive:
    """A statistic: the mean and the standard deviation of each forecast.

    Attributes
    ----------
    start : ndarray
        The last p rows.
    terms : ndarray
        ``[H, term]``: the future of the deterministic and exogenous terms.
    spread : ndarray
        ``[K]``: each shock's standard deviation after the sample.
    age, pandemic_scales : ndarray
        Each future date's age in the pandemic, and the scales for draws without their own.
    """

    start: Array
    terms: Array
    spread: Array
    age: Array
    pandemic_scales: Array | None
    conditions: Conditions | None
    filter: Filter

    def __call__(self, draws: Parameters) -> Array:
        """``[n, 2, H, K]``, with NaN where the conditions cannot be met."""
        mean, stderr, _, unmet = self.moments(draws)
        if unmet is not None:
            mean[unmet.any(axis=1)] = np.nan
        return np.stack([mean, stderr], axis=1)

    @property
    def cells(self) -> int:
        """How many numbers one draw's largest array holds."""
        horizon, k = len(self.terms), len(self.spread)
        return horizon * k**2 * (1 if self.conditions is None else self.conditions.reach)

    def moments(self, draws: Parameters) -> Moments:
        """The distribution in each draw, in the units of the filter."""
        horizon, scales = len(self.terms), self._scales(draws)
        root = algebra.completed(draws.orthogonal_impact, draws.sigma) * self.spread
        responses = ma_matrices(draws.lag_matrices, root, horizon - 1)
        mean, shocks, unmet = self._baseline(draws), None, None
        reach = 0 if self.conditions is None else self.conditions.reach
        variance = _variance(np.square(self.filter(responses)).sum(axis=3), scales, reach)
        if self.conditions is not None:
            loading = _loading(responses, scales, reach)
            shocks, unmet = _impose(self.conditions, mean, loading)
            variance += np.square(self.filter(loading)).sum(axis=3)
        return Moments(self.filter(mean) + self.filter.offset, np.sqrt(variance), shocks, unmet)

    def _scales(self, draws: Parameters) -> Array | None:
        if self.pandemic_scales is None:
            return None
        return shock_scales(self.age, getattr(draws, "pandemic_scales", self.pandemic_scales[None]))

    def _baseline(self, draws: Parameters) -> Array:
        count, lags, k, _ = draws.lag_matrices.shape
        path = np.empty((count, lags + len(self.terms), k))
        path[:, :lags], path[:, lags:] = self.start, self.terms @ draws.term_coefficients()
        oldest_first = draws.lag_matrices[:, ::-1].mT.reshape(count, lags * k, k)
        for step in range(len(self.terms)):
            past = path[:, step : step + lags].reshape(count, 1, lags * k)
            path[:, lags + step] += (past @ oldest_first)[:, 0]
        return path[:, lags:]


def _variance(squares: Array, scales: Array | None, first: int) -> Array:
    """What the shocks from step ``first`` on add, given the responses' summed squares."""
    horizon, variance = squares.shape[1], np.zeros(squares.shape)
    if scales is None:
        variance[:, first:] = squares[:, : horizon - first].cumsum(axis=1)
        return variance
    for step in range(first, horizon):
        variance[:, step:] += scales[:, step, None, None] ** 2 * squares[:, : horizon - step]
    return variance


def _loading(responses: Array, scales: Array | None, reach: int) -> Array:
    """M for the shocks of the first steps, as ``[n, H, K, reach K]``."""
    count, horizon, k, _ = responses.shape
    loading = np.zeros((count, horizon, k, reach, k))
    for step in range(reach):
        size = 1.0 if scales is None else scales[:, step, None, None, None]
        loading[:, step:, :, step] = size * responses[:, : horizon - step]
    return loading.reshape(count, horizon, k, reach * k)


def _impose(conditions: Conditions, mean: Array, loading: Array) -> tuple[Array, Array]:
    """Change the mean and the loading in place; return the mean shocks, and what is unmet."""
    count, _, k = mean.shape
    cells = (slice(None), conditions.steps, conditions.variables)
    lengths = np.linalg.norm(loading[cells], axis=2)
    rows, gaps = loading[cells] / lengths[..., None], (conditions.values - mean[cells]) / lengths
    chosen = np.tile(conditions.drivers, conditions.reach)
    basis, factor = np.linalg.qr((rows * chosen).mT)
    unmet = ~(np.abs(np.diagonal(factor, axis1=1, axis2=2)) > _LEAST_REACH)
    factor[unmet.any(axis=1)] = np.eye(len(conditions.values))
    inverse = np.linalg.solve(factor, basis.mT).mT * chosen[:, None]
    flat = loading.reshape(count, -1, len(chosen))
    gain = flat @ inverse
    mean += (gain @ gaps[..., None]).reshape(mean.shape)
    flat -= gain @ rows
    mean[cells], loading[cells] = conditions.values, 0.0
    return (inverse @ gaps[..., None]).reshape(count, -1, k), unmet
