"""The policy shocks that hold a rule, and what they do: in one model, or in a stack of draws."""

from typing import NamedTuple

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.estimate import PathStatistic
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.models.base import algebra
from causalvar.models.base.shocks import Shocks
from causalvar.policy.rules import departures

# A sum this much smaller than its terms is zero.
_ROUNDING = 1e-11
# Repeated surprises that miss more of the rule than this have failed to hold it.
HELD = 1e-6


class Offset(NamedTuple):
    """A baseline, and what the policy shocks make of it. Arrays have the draw as first axis.

    Attributes
    ----------
    baseline, difference : ndarray
        ``[n, horizon + 1, variable]``.
    needed : ndarray
        ``[n, date, policy shock]``, in standard deviations.
    missed : ndarray
        ``[n]``: the length of the rule's departures, over that in the baseline.
    usual : ndarray
        As ``difference``: its standard deviation if the policy shocks were ordinary ones.
    reach : ndarray
        ``[n, horizon, rule]``: whether any policy shock moves a rule's sum at a horizon.
    """

    baseline: Array
    difference: Array
    needed: Array
    missed: Array
    usual: Array
    reach: Array


@record
class CounterfactualStatistic(PathStatistic):
    """Along the last axis: the counterfactual, the baseline and their difference."""

    shock: int
    using: list[int]
    # [lag, rule, variable]
    rules: Array
    through: int
    surprises: bool
    # How far the shock moves its anchor; None for one standard deviation.
    size: float | None
    shocks: Shocks

    @property
    def dates(self) -> int:
        """At how many dates policy shocks come."""
        return self.through + 1 if self.surprises else 1

    def of(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Array:
        """``[n, horizon + 1, response, 3]``; NaN where surprises cannot hold the rule."""
        baseline, difference, _, missed, *_ = self.offset(lag_matrices, impact, sigma)
        held = _without_rounding(baseline + difference, np.abs(baseline).max(axis=1, keepdims=True))
        values = self.summed(np.stack([held, baseline, difference], axis=-1))
        if self.surprises:
            values[~(missed <= HELD)] = np.nan
        return values

    def offset(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Offset:
        """Solve for the shortest shocks that leave the least of the rule unmet."""
        count, last = len(impact), max(self.horizon, self.through)
        paths = ma_matrices(lag_matrices, impact[:, :, [self.shock, *self.using]], last)
        sigma = impact @ impact.mT if sigma is None else sigma
        spread = algebra.deviations(sigma)
        if self.loadings is not None:
            loadings = self.loadings[:, 1:]
            paths = loadings[:, None].mT @ paths
            spread = np.sqrt((sigma @ loadings * loadings).sum(axis=1))
        units = (spread @ np.abs(self.rules).sum(axis=0).T)[:, None, :, None]
        within = paths[:, : self.through + 1]
        terms = units + departures(np.abs(self.rules), np.abs(within))
        sums = _without_rounding(departures(self.rules, within), terms)
        # An exact solution does not depend on the rules' units, but its digits do.
        sums = sums / units if self.surprises else sums
        finite = np.isfinite(sums).all(axis=(1, 2, 3))
        sums[~finite] = 0.0
        target = sums[..., 0].reshape(count, -1, 1)
        effects = _delayed(sums[..., 1:], self.dates).reshape(count, target.shape[1], -1)
        needed = -np.linalg.pinv(effects, rtol=_ROUNDING) @ target
        before, after = (
            np.linalg.norm(gap, axis=(1, 2)) for gap in (target, target + effects @ needed)
        )
        missed = np.where(finite, after / np.where(before > 0, before, 1.0), np.nan)
        size = np.where(finite, 1.0, np.nan)[:, None, None]
        if self.size is not None:
            size *= self.size / self.shocks.on_anchors(impact)[:, self.shock, None, None]
        shown = paths[:, : self.horizon + 1]
        needed = needed.reshape(count, self.dates, -1) * size + 0.0
        difference, variance = np.zeros((2, *shown.shape[:3]))
        for date in range(min(self.dates, self.horizon + 1)):
            responses = shown[:, : self.horizon + 1 - date, :, 1:]
            difference[:, date:] += (responses @ needed[:, None, date, :, None])[..., 0]
            variance[:, date:] += np.square(responses).sum(axis=3)
        usual = _without_rounding(np.sqrt(variance), spread[:, None])
        reach = sums[..., 1:].any(axis=3)
        return Offset(shown[..., 0] * size, difference, needed, missed, usual, reach)


def _without_rounding(values: Array, terms: Array) -> Array:
    return np.where(np.abs(values) < _ROUNDING * terms, 0.0, values)


def _delayed(responses: Array, dates: int) -> Array:
    """``[n, horizon, rule, date, shock]``: the responses to shocks that come at each date."""
    age = np.arange(responses.shape[1])[:, None] - np.arange(dates)
    return (responses[:, np.maximum(age, 0)] * (age >= 0)[:, :, None, None]).swapaxes(2, 3)
