"""Responses, variance shares and history over a set of Cholesky orders."""

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import ModelError
from causalvar.core.notes import Note
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.estimate import Estimate, PathStatistic, Request, caption, scheme_notes
from causalvar.dynamics.fevd import ShareStatistic
from causalvar.dynamics.historical import (
    History,
    contributions_of,
    drawn_histories,
    passed_through,
    summed,
)
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.dynamics.residuals import residuals_of
from causalvar.identification.order_sets import orders_within
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Settings
from causalvar.models.base.shocks import Shocks
from causalvar.resampling.intervals import bands_of
from causalvar.resampling.run import run
from causalvar.resampling.source import source_of

# One shock's values for this many cells at a time stay in the processor's cache.
_BLOCK_CELLS = 60_000


@record
class RangeStatistic:
    """The least, the most and the mean of a statistic over the orders."""

    inner: PathStatistic
    before: Array
    shocks: Shocks

    def __call__(self, draws: Parameters) -> Array:
        """``[n, 3, horizon, response, shock]``."""
        orders, k = orders_within(self.before), len(self.before)
        shares = isinstance(self.inner, ShareStatistic)
        identity = np.broadcast_to(np.eye(k), draws.sigma.shape)
        inner = self.inner.of_draws(draws)
        paths = inner.paths(draws.lag_matrices, identity, inner.horizon - shares)
        count, horizons, width = paths.shape[:3]
        rows = np.ascontiguousarray(paths.reshape(count, -1, k).mT)
        out = np.empty((count, 3, k, horizons * width))
        own = [np.flatnonzero(orders.variable == shock) for shock in range(k)]
        most = max(1, 8 * _BLOCK_CELLS // (len(orders.variable) * k))
        for first in range(0, count, most):
            part = slice(first, first + most)
            impacts = orders.impacts(draws.sigma[part])
            for shock, steps in enumerate(own):
                columns = self._signed_and_sized(impacts[:, steps], shock)
                self._summarise(columns, rows[part], orders.weight[steps], out[part, :, shock])
        values = out.reshape(count, 3, k, horizons, width).transpose(0, 1, 3, 4, 2)
        if isinstance(inner, ShareStatistic):
            return values / inner.whole(draws.lag_matrices, draws.sigma)[:, None, ..., None]
        return values

    def _summarise(self, columns: Array, rows: Array, weight: Array, out: Array) -> None:
        size = max(1, _BLOCK_CELLS // (len(weight) * rows.shape[2]))
        for first in range(0, len(rows), size):
            part = slice(first, first + size)
            values = columns[part] @ rows[part]
            if isinstance(self.inner, ShareStatistic):
                by_step = values.reshape(*values.shape[:2], self.inner.horizon, -1)
                values = np.square(by_step).cumsum(axis=2).reshape(values.shape)
            out[part, 0], out[part, 1] = values.min(axis=1), values.max(axis=1)
            out[part, 2] = weight @ values

    def _signed_and_sized(self, columns: Array, shock: int) -> Array:
        sign, moved = self.shocks.signs[shock], columns[:, :, self.shocks.anchors[shock], None]
        sizes = self.inner.sizes if isinstance(self.inner, ResponseStatistic) else None
        if sizes is not None and not np.isnan(sizes[shock]):
            return (sign or 1) * sizes[shock] * columns / moved
        return np.where(sign * moved < 0, -columns, columns) if sign else columns


def ranges(model: Model, statistic: PathStatistic, request: Request, before: Array) -> Estimate:
    """The range over the orders, with bands from the least and the most of each draw."""
    over = RangeStatistic(inner=statistic, before=before, shocks=model._fit.shock_labels)
    with np.errstate(all="ignore"):
        least, most, mean = over(parameters_of(model._fit))[0]
    if not np.isfinite(mean).all():
        raise ModelError("size cannot scale a shock that leaves its anchor unmoved in some order.")
    estimate, settings = (
        Estimate(mean.clip(least, most), {}, least=least, most=most),
        request.settings,
    )
    if not settings.draws:
        return estimate
    source = source_of(model, settings)
    values, centre, notes, weights, _ = run(source, [over], settings)[0]
    lower, upper = (
        bands_of(
            values[:, end], request.levels, request.interval, centre[end], settings.workers, weights
        )
        for end in (0, 1)
    )
    return estimate._replace(
        bands={level: (lower[level][0], upper[level][1]) for level in request.levels},
        draws=values[:, 2],
        draw_count=len(values),
        method=Note(
            f"Over the whole range of orders: {caption(source, request, len(values))}", source.kind
        ),
        seed=settings.seed,
        notes=[*notes, *scheme_notes(statistic, settings)],
    )


@record
class HistoryRange:
    """The least and the most that each shock contributed, over the orders."""

    before: Array
    cumulated: list[int]

    def __call__(self, draws: Parameters) -> Array:
        """``[n, 2, T, variable, shock]``."""
        design, orders = draws.design, orders_within(self.before)
        out = np.empty((len(draws), 2, design.nobs, design.k, design.k))
        inverses, resid = algebra.inverse_covariance(draws.sigma), residuals_of(draws)
        for draw, lag_matrices in enumerate(draws.lag_matrices):
            impacts = orders.impacts(draws.sigma[draw, None])[0]
            loadings = (impacts @ inverses[draw])[:, :, None] * impacts[:, None]
            for shock in range(design.k):
                own = loadings[orders.variable == shock]
                parts = passed_through(design, lag_matrices, resid[draw], own)
                parts = summed(design, parts, self.cumulated)
                out[draw, :, :, :, shock] = parts.min(axis=2), parts.max(axis=2)
        return out


def history_over_orders(
    model: Model, before: Array, cumulated: list[int], level: float, settings: Settings
) -> History:
    """The mean history, with bands from the least and the most of each draw."""
    design, mean = model._fit.design, "Each contribution is its mean over the allowed orders"
    parts = summed(design, mean_contributions(model._fit, before), cumulated)
    if not settings.draws:
        return History(parts, [f"{mean}."])
    steps = int(np.bincount(orders_within(before).variable).max())
    way_out = "Allow fewer orders, or give draws=0."
    limits.within_memory(4 * steps * design.nobs * design.k, "the orders' histories", way_out)
    over = HistoryRange(before=before, cumulated=cumulated)
    values, _, notes, weights, _ = drawn_histories(model, over, level, settings)
    lower, upper = (
        bands_of(values[:, end], [level], weights=weights)[level][end] for end in (0, 1)
    )
    return History(parts, [f"{mean}; the bands cover their whole range.", *notes], (lower, upper))


def mean_contributions(fit: Fit, before: Array) -> Array:
    """``[T, variable, shock]``: each order's history, averaged, so that the parts still add up."""
    orders = orders_within(before)
    impacts = orders.impacts(fit.sigma[None])[0]
    scale = np.sqrt(np.diag(fit.sigma))
    mixtures = np.linalg.solve(fit.root / scale[:, None], (impacts / scale).T) * orders.weight
    own = (orders.variable == shock for shock in range(fit.design.k))
    return contributions_of(fit, np.array([mixtures[:, steps] @ impacts[steps] for steps in own]))
