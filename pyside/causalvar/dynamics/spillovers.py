"""Variance shares that need no order, in all or within a band of frequencies; and their range."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from causalvar.core.record import record
from causalvar.core.type_checks import require
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.identification.order_sets import orders_within
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters


def within_band(paths: Array, periods: tuple[float, float]) -> Array:
    """What these periods leave of responses ``[..., step, K, K]``.

    Its products with the responses sum to the spectrum's integral over the band. That is exact, so
    the bands add up to the whole.
    """
    high, low = 2 / np.array(periods)
    gaps = np.arange(paths.shape[-3])
    flat = paths.reshape(*paths.shape[:-2], -1)
    weights = linalg.toeplitz(high * np.sinc(high * gaps) - low * np.sinc(low * gaps))
    return (weights @ flat).reshape(paths.shape)


@record
class ConnectednessStatistic:
    """The table's cells, the nets and the total, in one row; then the same for each band."""

    steps: int
    periods: tuple[tuple[float, float], ...] = ()

    def of(self, lag_matrices: Array, sigma: Array) -> Array:
        """``[n, 1 + bands, K K + K + 1]``."""
        impact = sigma / algebra.deviations(sigma)[:, None, :]
        paths = ma_matrices(lag_matrices, impact, self.steps - 1)
        squares = np.square(paths).sum(axis=1)
        parts = [(paths * within_band(paths, band)).sum(axis=1) for band in self.periods]
        tables = 100 * np.stack([squares, *parts], axis=1)
        tables /= squares.sum(axis=2)[:, None, :, None]
        rows = tables.sum(axis=3)
        rows[:, 0] = 100
        own = np.diagonal(tables, axis1=2, axis2=3)
        total = rows.mean(axis=2, keepdims=True) - own.mean(axis=2, keepdims=True)
        cells = tables.reshape(*tables.shape[:2], -1)
        return np.concatenate([cells, tables.sum(axis=2) - rows, total], axis=2)

    def __call__(self, draws: Parameters) -> Array:
        """The statistic of each draw."""
        return self.of(draws.lag_matrices, draws.sigma)


@record
class RangeOverOrders:
    """What the shares' extremes over the Cholesky orders that ``before`` allows come from."""

    names: list[str]
    lag_matrices: Array
    sigma: Array
    before: Array
    steps: int
    periods: tuple[float, float] | None

    def _require_sound(self) -> None:
        square = (len(self.names),) * 2
        require(self.lag_matrices.shape[1:] == self.sigma.shape == square, "'lag_matrices'")
        require(self.before.shape == square and self.before.dtype == bool, "'before'")
        require(self.steps > 0 and not algebra.cycle_in(self.before), "'before'")

    @cached_property
    def ends(self) -> dict[str, Any]:
        """``least``, ``most`` and ``total_range``."""
        orders, k, sigma = orders_within(self.before), len(self.names), self.sigma
        paths = ma_matrices(self.lag_matrices[None], np.eye(k)[None], self.steps - 1)[0]
        # Each variable's variance is a quadratic form in the impact.
        forms = np.einsum("hia,hib->iab", paths, paths)
        whole, mass = (forms * sigma).sum(axis=(1, 2)), 100.0
        if self.periods is not None:
            forms = np.einsum("hia,hib->iab", paths, within_band(paths, self.periods))
            mass = float(np.mean(100 * (forms * sigma).sum(axis=(1, 2)) / whole))
        impacts = orders.impacts(sigma[None])[0]
        variances = np.array([(impacts @ form * impacts).sum(axis=1) for form in forms])
        shares = 100 * variances / whole[:, None]
        by_shock = [shares[:, orders.variable == shock] for shock in range(k)]
        own = shares[orders.variable, np.arange(len(impacts))] / k
        least, most = (
            pd.DataFrame(
                np.column_stack([end(each, axis=1) for each in by_shock]), *[self.names] * 2
            )
            for end in (np.min, np.max)
        )
        total_range = (mass + orders.least_total(-own), mass - orders.least_total(own))
        return {"least": least, "most": most, "total_range": total_range}
