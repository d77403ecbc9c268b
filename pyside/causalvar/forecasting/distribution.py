"""The distribution of a future path, given the parameters: normal, with or without conditions.

The path is f + M e, for the future shocks e. Conditions read R e = r, where R combines rows of M.
Values that are known are news of all shocks. Then the chosen shocks take the smallest values that
meet those given, whatever the other shocks do, and without moving what is known.
"""

from typing import NamedTuple

import numpy as np

from causalvar.core.record import record
from causalvar.core.seeds import generator, stream_of
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.forecasting.conditions import Conditions
from causalvar.forecasting.units import Filter
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters
from causalvar.models.base.panel import unit_constants
from causalvar.models.bayes.pandemic import shock_scales

# The share of a condition's spread that the chosen shocks must be able to move on their own.
_LEAST_REACH = 1e-9


class Future(NamedTuple):
    """The normal law of n draws' futures, in the model's units. Conditions change it in place.

    Attributes
    ----------
    mean : ndarray
        ``[n, row, K, unit]``: how each draw's past differs from the estimate's, then the steps.
    responses : ndarray
        ``[n, H, K, shock]``.
    scales : ndarray or None
        ``[n, H, shock, shock]``: what each step's shocks are multiplied by.
    loading : ndarray
        ``[n, H, K, reach * shocks]``: M for the shocks up to the last condition.
    """

    mean: Array
    responses: Array
    scales: Array | None
    loading: Array

    @property
    def reach(self) -> int:
        """How many steps' shocks are in ``loading``."""
        return self.loading.shape[3] // self.responses.shape[3]

    def later_variance(self, responses: Array, chosen: Array | slice = slice(None)) -> Array:
        """``[n, H, K]``: what the chosen shocks after the conditions add, by these responses."""
        horizon, variance = responses.shape[1], np.zeros(responses.shape[:3])
        if self.scales is None:
            squares = np.square(responses[:, : horizon - self.reach][..., chosen]).sum(axis=3)
            variance[:, self.reach :] = squares.cumsum(axis=1)
            return variance
        for step in range(self.reach, horizon):
            scaled = _of_step(responses, self.scales, step)
            variance[:, step:] += np.square(scaled[..., chosen]).sum(axis=3)
        return variance

    def errors(self, shocks: Array) -> Array:
        """``[n, H, K, unit]``: what shocks ``[n, H, shock, unit]`` add to the mean."""
        first = shocks[:, : self.reach].reshape(
            len(shocks), 1, self.loading.shape[3], shocks.shape[3]
        )
        errors = self.loading @ first
        for step in range(self.reach, shocks.shape[1]):
            errors[:, step:] += _of_step(self.responses, self.scales, step) @ shocks[:, step, None]
        return errors


class Delivery(NamedTuple):
    """How some conditions are met, in n draws.

    ``shocks`` is ``[n, reach * shocks, unit]``, and ``unmet`` marks what they cannot deliver.
    ``rows`` is R, with rows of length 1.
    """

    shocks: Array
    unmet: Array
    rows: Array


class Needs(NamedTuple):
    """What a scenario takes, over some draws: as ``[unit, H, ...]``, and by condition.

    ``shocks`` are all the mean shocks, and ``delivering`` those of the last conditions, whose
    ``effects`` on the variables are in standard deviations of what such shocks usually do.
    """

    shocks: Array
    delivering: Array
    effects: Array
    unmet: list[Array]


@record
class Predictive:
    """A statistic: the mean and the standard deviation of each forecast, for units that are alike.

    Attributes
    ----------
    start : ndarray
        ``[p, K, unit]``: the last rows.
    terms : ndarray
        ``[H, term, unit]``: the future of the deterministic and exogenous terms.
    places : ndarray or None
        If the units' constants are no terms, where these units stand among the sample's.
    common : ndarray
        ``[K, r]``: a root of the covariance of future time effects; without them, r is 0.
    spread : ndarray
        ``[K]``: each shock's standard deviation after the sample.
    age, pandemic_scales : ndarray
        Each future date's age in the pandemic, and the scales for draws without their own.
    filled : ndarray
        ``[row, K]``: the estimate of the last rows, if each draw has its own; else no row.
    loadings, noise : ndarray or None
        In a factor model, as in its Measurement.
    conditions : tuple of Conditions
        Any that are known, then any that are given.
    filter, steps, offset
        As in Units, with the unit as the offset's last axis.
    seed : int or None
        If there is one, each draw also gets a simulated path.
    group : int
        Which group of units this is, so that each has random numbers of its own.
    """

    start: Array
    terms: Array
    places: Array | None
    common: Array
    spread: Array
    age: Array
    pandemic_scales: Array | None
    filled: Array
    loadings: Array | None
    noise: Array | None
    conditions: tuple[Conditions, ...]
    filter: Filter
    steps: Array
    offset: Array
    seed: int | None
    group: int

    def __call__(self, draws: Parameters) -> Array:
        """``[n, part, unit, step, K]``, in the filter's units; NaN where conditions are not met.

        The parts are the mean, the standard deviation and perhaps a path.
        """
        future, mean = self._conditioned(draws)
        variance = future.later_variance(self.filter(future.responses))
        variance += np.square(self.filter(future.loading)).sum(axis=3)
        parts = [mean, np.sqrt(self._at_steps(variance[..., None]))]
        if self.seed is not None:
            parts.append(mean + self._errors(future, range(draws.first, draws.first + len(draws))))
        return np.moveaxis(np.stack(np.broadcast_arrays(*parts), axis=1), 4, 2)

    def paths(self, estimate: Parameters, count: int) -> Array:
        """``[count, unit, step, K]``: simulated paths of one draw."""
        future, mean = self._conditioned(estimate)
        return np.moveaxis(mean + self._errors(future, range(count)), 3, 1)

    @property
    def cells(self) -> int:
        """How many numbers one draw's largest array holds."""
        horizon, (_, series, units) = len(self.terms), self.offset.shape
        rows = len(self.start) + len(self.filled) + horizon
        return series * max(horizon * self._width * max(self._reach, 1), rows * units)

    def needs(self, draws: Parameters) -> Needs:
        """The means over those of some draws that meet the conditions."""
        (horizon, _, units), width = self.terms.shape, self._width
        if not self.conditions:
            none = np.zeros((units, horizon, width))
            return Needs(none, none, np.zeros((units, horizon, self.offset.shape[1])), [])
        future = self._future(draws)
        free = future.loading.copy()
        deliveries = self._deliveries(future)
        *earlier, last = deliveries
        chosen = self.conditions[-1].drivers
        usable = _usable(free.reshape(len(draws), -1, free.shape[3]), chosen, earlier)
        usual = np.square(usable).sum(axis=2).reshape(free.shape[:3])
        usual += future.later_variance(future.responses, chosen)
        # What the shocks cannot move has an effect of 0, and not a ratio of rounding errors.
        floor = _LEAST_REACH**2 * np.square(free).sum(axis=3)
        effects = free @ last.shocks[:, None] / np.sqrt(np.maximum(usual, floor))[..., None]
        met = ~draws.failed & ~np.hstack([each.unmet for each in deliveries]).any(axis=1)

        def by_unit(values: Array) -> Array:
            return np.moveaxis(np.nan_to_num(values)[met].sum(axis=0) / met.sum(), -1, 0)

        def dated(shocks: Array) -> Array:
            shocks = by_unit(shocks).reshape(units, future.reach, width)
            return np.pad(shocks, [(0, 0), (0, horizon - future.reach), (0, 0)])

        total = np.sum([each.shocks for each in deliveries], axis=0)
        unmet = [each.unmet[~draws.failed].all(axis=0) for each in deliveries]
        return Needs(dated(total), dated(last.shocks), np.abs(by_unit(effects)), unmet)

    def pandemic_sizes(self, draws: Parameters) -> Array | None:
        """``[n, H]``: how much larger the pandemic makes each step's shocks; None without one."""
        if self.pandemic_scales is None:
            return None
        return shock_scales(self.age, getattr(draws, "pandemic_scales", self.pandemic_scales[None]))

    @property
    def _reach(self) -> int:
        return max((each.reach for each in self.conditions), default=0)

    @property
    def _width(self) -> int:
        """The shocks of a step: the model's, the time effects', and each series' own."""
        return sum(self.common.shape) + (0 if self.noise is None else len(self.noise))

    def _conditioned(self, draws: Parameters) -> tuple[Future, Array]:
        """The future under its conditions, and its mean as it is shown."""
        future = self._future(draws)
        for delivery in self._deliveries(future):
            future.mean[delivery.unmet.any(axis=1)] = np.nan
        return future, self.filter(future.mean)[:, len(self.filled) + self.steps] + self.offset

    def _errors(self, future: Future, numbers: range) -> Array:
        """What the shocks of the draws with these numbers add to what is shown."""
        shocks = np.array([self._shocks(self.seed or 0, number) for number in numbers])
        return self._at_steps(self.filter(future.errors(shocks)))

    def _shocks(self, seed: int, draw: int) -> Array:
        """One draw's future shocks ``[H, shock, unit]``. All units share the time effects."""
        horizon, (k, shared) = len(self.terms), self.common.shape
        shape = (horizon, self._width, self.offset.shape[2])
        shocks = generator(seed, draw, stream_of(f"paths {self.group}")).standard_normal(shape)
        if shared:
            common = generator(seed, draw, stream_of("future time effects"))
            shocks[:, k : k + shared] = common.standard_normal((horizon, shared, 1))
        return shocks

    def _at_steps(self, future: Array) -> Array:
        """Of ``[n, H, K, x]``, the steps that are shown; 0 for those in the past."""
        return future[:, self.steps.clip(0)] * (self.steps >= 0)[:, None, None]

    def _future(self, draws: Parameters) -> Future:
        root = algebra.completed(draws.orthogonal_impact, draws.sigma) * self.spread
        common = np.broadcast_to(self.common, (len(draws), *self.common.shape))
        responses = ma_matrices(draws.lag_matrices, np.dstack([root, common]), len(self.terms) - 1)
        mean, scales = self._baseline(draws), self._scales(draws, root)
        if self.loadings is not None and self.noise is not None:
            loadings = self.loadings[None] if draws.loadings is None else draws.loadings
            slopes = loadings[:, None, 1:].mT
            mean = loadings[:, None, 0, :, None] + slopes @ mean
            own = np.zeros((len(draws), len(self.terms), *2 * self.noise.shape))
            own[:, 0] = np.diag(np.sqrt(self.noise))
            responses = np.concatenate([slopes @ responses, own], axis=3)
        loading = np.zeros((*responses.shape[:3], self._reach, responses.shape[3]))
        for step in range(self._reach):
            loading[:, step:, :, step] = _of_step(responses, scales, step)
        return Future(
            mean,
            responses,
            scales,
            loading.reshape(*responses.shape[:3], self._reach * self._width),
        )

    def _scales(self, draws: Parameters, root: Array) -> Array | None:
        scales = None
        if draws.future_volatility is not None:
            root = root[:, None]
            scales = np.linalg.solve(root, draws.future_volatility(len(self.terms)) @ root)
        if (larger := self.pandemic_sizes(draws)) is None:
            return scales
        return larger[..., None, None] * (np.eye(self._width) if scales is None else scales)

    def _baseline(self, draws: Parameters) -> Array:
        count, lags, k, _ = draws.lag_matrices.shape
        (horizon, _, units), behind = self.terms.shape, len(self.filled)
        revisions = np.zeros((count, behind, k, units))
        path = np.empty((count, lags + horizon, k, units))
        path[:, :lags], path[:, lags:] = self.start, self._inputs(draws)
        if behind and draws.completed is not None:
            revisions[..., 0] = draws.completed[:, -behind:] - self.filled
            path[:, :lags] += revisions[:, behind - lags :]
        oldest_first = draws.lag_matrices[:, ::-1].swapaxes(1, 2).reshape(count, k, lags * k)
        for step in range(horizon):
            past = path[:, step : step + lags].reshape(count, lags * k, units)
            path[:, lags + step] += oldest_first @ past
        return np.concatenate([revisions, path[:, lags:]], axis=1)

    def _inputs(self, draws: Parameters) -> Array:
        """``[n, H, K, unit]``: what the terms add at each step."""
        inputs = draws.term_coefficients().mT[:, None] @ self.terms
        if self.places is None:
            return inputs
        return inputs + unit_constants(draws)[:, None, self.places].mT

    def _deliveries(self, future: Future) -> list[Delivery]:
        lengths = [np.linalg.norm(each.of(future.loading), axis=2) for each in self.conditions]
        deliveries: list[Delivery] = []
        for conditions, length in zip(self.conditions, lengths, strict=True):
            deliveries.append(_impose(conditions, future, length[..., None], deliveries))
        for conditions in self.conditions:
            single = (conditions.weights[:, 1:] == 0).all(axis=1)
            steps, variables = conditions.steps[single], conditions.variables[single]
            future.mean[:, len(self.filled) + steps, variables] = conditions.values[single]
            future.loading[:, steps, variables] = 0.0
        return deliveries


def _of_step(responses: Array, scales: Array | None, step: int) -> Array:
    """The responses to one step's shocks, from that step on."""
    later = responses[:, : responses.shape[1] - step]
    return later if scales is None else later @ scales[:, step, None]


def _usable(rows: Array, drivers: Array, earlier: list[Delivery]) -> Array:
    """Rows ``[n, x, reach * shocks]``, on the chosen shocks that leave earlier conditions alone."""
    chosen = np.tile(drivers, rows.shape[2] // len(drivers))
    rows = rows * chosen
    for delivery in earlier:
        _, sizes, basis = np.linalg.svd(np.nan_to_num(delivery.rows) * chosen, full_matrices=False)
        basis = basis * (sizes > _LEAST_REACH)[..., None]
        rows = (rows - rows @ basis.mT @ basis) * chosen
    return rows


def _impose(
    conditions: Conditions, future: Future, lengths: Array, earlier: list[Delivery]
) -> Delivery:
    """Change the future's mean and loading in place, so that it meets the conditions."""
    count, horizon, _, width = future.loading.shape
    behind = future.mean.shape[1] - horizon
    rows = conditions.of(future.loading) / lengths
    gaps = (conditions.values - conditions.of(future.mean, behind)) / lengths
    basis, factor = np.linalg.qr(_usable(rows, conditions.drivers, earlier).mT)
    unmet = ~(np.abs(np.diagonal(factor, axis1=1, axis2=2)) > _LEAST_REACH)
    factor[unmet.any(axis=1)] = np.eye(len(conditions.values))
    inverse = _usable(np.linalg.solve(factor, basis.mT), conditions.drivers, []).mT
    flat = future.loading.reshape(count, -1, width)
    gain = flat @ inverse
    future.mean[:, behind:] += (gain @ gaps).reshape(count, horizon, -1, gaps.shape[2])
    flat -= gain @ rows
    return Delivery(inverse @ gaps, unmet, rows)
