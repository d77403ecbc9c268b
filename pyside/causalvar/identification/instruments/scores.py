"""How each row moves a fit's coefficients, and through them its covariance with an instrument."""

import numpy as np
from scipy import linalg

from causalvar.core.types import Array
from causalvar.identification.instruments.instrument import Instrument, centred, present
from causalvar.identification.instruments.regression import on_calendar
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.hac import bartlett_sums


def is_least_squares(fit: Fit) -> bool:
    """Whether the reduced form itself was estimated by least squares, ordinary or generalised."""
    return fit.estimator in ("ols", "egls", "fiml") and not fit.free[fit.design.m :].any()


def independent_rows(design: Design, instrument: Instrument, scores: Array, lags: int = 0) -> Array:
    """Rows whose cross-product is the variance. Units that share an instrument share its errors."""
    spread = on_calendar(design.sample, design.positions, scores, by_date=instrument.is_common)
    return bartlett_sums(spread, lags)


class InfluenceFunction:
    """The scores of linear functions of each equation's coefficients, with its zeros imposed.

    Any other estimator is treated as an unrestricted VAR. A VECM's relations converge so fast that
    they count as known.
    """

    def __init__(self, fit: Fit) -> None:
        design, own = fit.design, is_least_squares(fit)
        self.resid = fit.weighted_resid
        self.regressors = design.rows()[:, : design.m] * design.root_weights
        self._free = fit.free[: design.m].T if own else np.ones((design.k, design.m), dtype=bool)
        factors = {
            mask.tobytes(): np.linalg.qr(self.regressors[:, mask])
            for mask in np.unique(self._free, axis=0)
        }
        self._factors = [factors[mask.tobytes()] for mask in self._free]
        jointly = own and fit.estimator != "ols" and len(factors) > 1
        self._joint = self._gls_scores(fit.sigma) if jointly else None

    def _gls_scores(self, sigma: Array) -> list[Array]:
        """For each equation, the scores of its coefficients on its own orthonormal basis."""
        sizes, scale = self._free.sum(axis=1), algebra.deviations(sigma)
        owner = np.repeat(np.arange(len(sizes)), sizes)
        bases = np.hstack([basis for basis, _ in self._factors])
        precision = np.linalg.inv(algebra.correlation(sigma))
        information = bases.T @ bases * precision[np.ix_(owner, owner)]
        gradients = bases * (self.resid / scale @ precision)[:, owner]
        scores = np.linalg.solve(information, gradients.T).T * scale[owner]
        return np.split(scores, np.cumsum(sizes)[:-1], axis=1)

    def of(self, weights: Array) -> Array:
        """``[T, j, K]``: the scores of ``weights @ fit.reduced``, for weights ``[j, m]``."""
        scores = np.zeros((len(self.resid), len(weights), len(self._free)))
        for equation in np.flatnonzero(self._free.any(axis=1)):
            basis, factor = self._factors[equation]
            loadings = linalg.solve_triangular(factor, weights.T[self._free[equation]], trans="T")
            scores[..., equation] = (
                basis @ loadings * self.resid[:, [equation]]
                if self._joint is None
                else self._joint[equation] @ loadings
            )
        return scores

    def covariances(self, values: Array) -> tuple[Array, Array]:
        """cov(z, u) ``[r, K]`` and its scores ``[T, r, K]``, for instruments with NaN in them.

        The rows without an instrument count too, since they helped to estimate the residuals.
        """
        there = present(values)
        weights, shares = centred(values) / there.sum(), there / there.sum()
        covariances = weights.T @ self.resid
        direct = weights[:, :, None] * self.resid[:, None] - shares[:, None, None] * covariances
        return covariances, direct - self.of(weights.T @ self.regressors)
