"""Scoring a whole forecast distribution, a mixture of normals, against what happened.

In the ``logged`` columns the mixture and the outcome are 100 log(1 + g / 100), and the scores are
those of g, the growth in percent.
"""

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.forecasting.outlook import Mixture

# Each draw is paired with at most so many others, since all pairs would cost their square.
_PARTNERS = 16


def crps(mixture: Mixture, actual: Array, logged: Array) -> Array:
    """E|X - y| - E|X - X'| / 2 in each cell, for independent X and X' from the mixture."""
    means, deviations, weights = mixture
    count, own_share = len(weights), weights @ weights

    def apart(shift: int) -> tuple[Array, float]:
        other, spread, shares = (np.roll(each, shift, axis=0) for each in mixture)
        distance = _distance(means, deviations, other, spread, logged)
        return np.tensordot(weights * shares, distance, 1), float(weights @ shares)

    spread = apart(0)[0]
    if count > 1:
        shifts = np.unique(np.linspace(1, count - 1, _PARTNERS).round().astype(int))
        totals, shares = zip(*map(apart, shifts), strict=True)
        spread += (1 - own_share) * sum(totals) / sum(shares)
    missed = _distance(means, deviations, actual, np.zeros(actual.shape), logged)
    return np.tensordot(weights, missed, 1) - spread / 2


def _distance(one: Array, spread: Array, other: Array, other_spread: Array, logged: Array) -> Array:
    """The mean distance between two independent normals, or between their growth rates."""
    joint, gap = np.maximum(np.hypot(spread, other_spread), 1e-300), one - other
    with np.errstate(all="ignore"):
        z = gap / joint
        normal = gap * special.erf(z / np.sqrt(2)) + joint * np.sqrt(2 / np.pi) * np.exp(-z * z / 2)
        if not logged.any():
            return normal
        first, second = one / 100 + spread**2 / 2e4, other / 100 + other_spread**2 / 2e4
        z = 100 * (first - second) / joint
        shares = (special.erf((z + side * joint / 200) / np.sqrt(2)) for side in (1, -1))
        lognormal = np.exp(first) * next(shares) - np.exp(second) * next(shares)
    return np.where(logged, 100 * lognormal, normal)


def log_score(mixture: Mixture, actual: Array, logged: Array) -> Array:
    """The log density at the outcome. Mere paths get a normal kernel, by Silverman's rule."""
    means, deviations, weights = mixture
    bandwidth = 1.06 * means.std(axis=0) * len(weights) ** -0.2
    deviations = np.where(deviations.any(axis=0), deviations, bandwidth)
    with np.errstate(all="ignore"):
        logs = -np.square((actual - means) / deviations) / 2 - np.log(
            np.sqrt(2 * np.pi) * deviations
        )
        score = special.logsumexp(logs + np.log(weights)[:, None, None], axis=0)
    return score - logged * actual / 100
