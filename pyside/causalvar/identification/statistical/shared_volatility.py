"""The rival to independent shocks: normal ones that share one volatility, and so have no direction.

Such residuals are multivariate Student-t. Each looks fat-tailed, yet every rotation fits alike.
"""

import numpy as np
from scipy import special

from causalvar.core.types import Array

# The normal is tried too: without it, a long normal sample would favour an order by chance.
FREEDOMS = np.array([100.0, 50, 25, 15, 10, 7, 5, 4, 3])
# An iteration that gains less than this ends a fit.
_ENOUGH = 1e-3
_MOST_STEPS = 200


def shared_volatility_scores(resid: Array) -> tuple[float, float]:
    """Minus twice the log-likelihood of the normal, and of the best multivariate t or normal.

    The residuals ``[T, K]`` are first divided by their root mean squares.
    """
    nobs, k = resid.shape
    white, factor = np.linalg.qr(resid / np.sqrt(np.square(resid).mean(axis=0)))
    white *= np.sqrt(nobs)
    volume = nobs * np.log(np.square(factor.diagonal()) / nobs).sum()
    scores, weights = [nobs * k * np.log(2 * np.pi * np.e)], np.ones(nobs)
    for freedom in FREEDOMS:
        constant = k * np.log(np.pi * freedom) + 2 * (
            special.gammaln(freedom / 2) - special.gammaln((freedom + k) / 2)
        )
        best = np.inf
        for _ in range(_MOST_STEPS):
            # The EM step; dividing by the weights' sum, and not by T, speeds it up.
            values, axes = np.linalg.eigh((white.T * weights) @ white / weights.sum())
            if not values[0] > 1e-12:
                break
            distances = np.square(white @ axes) @ (1 / values)
            tails = (freedom + k) * np.log1p(distances / freedom).sum()
            score, weights = (
                nobs * (constant + np.log(values).sum()) + tails,
                1 / (freedom + distances),
            )
            gain, best = best - score, min(best, score)
            if gain < _ENOUGH:
                break
        scores.append(best)
    return float(volume + scores[0]), float(volume + min(scores))


def without_extremes(resid: Array) -> Array:
    """The residuals less their two most outlying rows, if those that are left have full rank."""
    basis = np.linalg.qr(resid)[0]
    kept = np.sort(np.argsort(np.square(basis).sum(axis=1), kind="stable")[:-2])
    regular = np.linalg.eigvalsh(basis[kept].T @ basis[kept])[0] > 1e-8
    return resid[kept] if regular else resid
