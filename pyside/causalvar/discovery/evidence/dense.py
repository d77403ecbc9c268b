"""The evidence of a VAR without zeros, whose conjugate prior fits every order alike."""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.discovery.evidence.coordinates import Coordinates

# The prior mean of the own first lag, and how far the sum of a variable's lags may stray.
_PERSISTENCE = ((0, np.inf), (0.5, np.inf), (1, np.inf), (1, 0.1), (1, 0.03), (1, 0.01))


def dense_evidence(data: Coordinates) -> float:
    """The log of the mean evidence over the family's priors."""
    evidence = np.concatenate([conjugate_evidence(data, *priors) for priors in _priors(data)])
    return float(np.logaddexp.reduce(evidence) - np.log(len(evidence)))


def conjugate_evidence(data: Coordinates, precisions: Array, mean: float) -> Array:
    """The log evidence for each of some precisions H, with ``mean`` on the own first lag.

    Sigma is inverse Wishart (I, K + 2), and the coefficients have covariance Sigma (x) H^-1.
    """
    k, m, freedom = data.k, data.k * data.lags, data.k + 2
    # The cross-products of the regressors, and of what the prior mean leaves unexplained.
    centring = np.eye(m + k)
    centring[:m, m:] = -mean * np.eye(m, k)
    joint = np.tile(centring.T @ data.moments @ centring, (len(precisions), 1, 1))
    joint[:, :m, :m] += precisions
    joint[:, m:, m:] += np.eye(k)
    logs = 2 * np.log(np.diagonal(np.linalg.cholesky(joint), axis1=1, axis2=2))
    halves = (freedom - np.arange(k)) / 2
    return (
        (special.gammaln(halves + data.nobs / 2) - special.gammaln(halves)).sum()
        - k * (logs[:, :m].sum(axis=1) - np.linalg.slogdet(precisions)[1]) / 2
        - (freedom + data.nobs) / 2 * logs[:, m:].sum(axis=1)
    )


def _priors(data: Coordinates) -> Iterator[tuple[Array, float]]:
    k, p = data.k, data.lags
    lag = np.repeat(np.arange(1.0, p + 1), k)
    if data.name == "changes":
        grid = itertools.product((0.002, 0.01, 0.05), (0.1, 0.2, 0.4), (1, 2, 6))
        diagonals = [np.where(lag == 1, a**-2, (lag - 1) ** d / lam**2) for a, lam, d in grid]
        yield np.array(diagonals)[:, None] * np.eye(k * p), 0.0
        return
    decays = (1, 2, 4, 8) if p > 1 else (1,)
    diagonals = [lag**d / lam**2 for lam in (0.05, 0.1, 0.2, 0.4, 0.8) for d in decays]
    shrinkage, sums = np.array(diagonals)[:, None] * np.eye(k * p), np.tile(np.eye(k), (p, p))
    for mean, slack in _PERSISTENCE:
        yield shrinkage + sums / slack**2, mean
