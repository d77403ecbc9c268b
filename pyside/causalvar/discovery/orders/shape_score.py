"""Scoring orders by the shape of the shocks: the Student-t likelihood of each residual.

Every order has the same Gaussian likelihood, but a mix of independent shocks is nearer to normal
than they are, so the order that unmixes them has the highest Student-t likelihood.
"""

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.orders.best_order import Families, arrows_of, runs_of
from causalvar.identification.statistical.shared_volatility import FREEDOMS
from causalvar.models.base.algebra import residualize

# Rows of all searches in one compiled call: about a third of a second.
_ROWS_PER_CALL = 20_000_000


def _constants(freedoms: Array) -> Array:
    return 2 * special.betaln(freedoms / 2, 0.5)


class ShapeScorer:
    """The `Scorer` of n samples' reduced-form residuals at weight 1, ``[n, T, K]``."""

    def __init__(self, resid: Array) -> None:
        standard = resid / np.sqrt(np.square(resid).mean(axis=1, keepdims=True))
        self._resid = np.ascontiguousarray(standard.mT)

    def __call__(self, variables: Array, offers: Array) -> Families:
        """Each variable on all of its offer, scored by minus twice the log-likelihood."""
        return Families(variables, offers[None], self._fits(variables, offers)[..., 0], False)

    def _fits(self, variables: Array, offers: Array) -> Array:
        from causalvar.kernels.student import student_scores

        count, _, nobs = self._resid.shape
        fits, constants = np.empty((count, len(variables), 3)), _constants(FREEDOMS)

        def fit(run: tuple[slice, slice]) -> None:
            some, draws = run
            part = np.empty(fits[draws, some].shape)
            student_scores(
                self._resid[draws], variables[some], offers[some], FREEDOMS, constants, part
            )
            fits[draws, some] = part

        map_pieces(fit, runs_of(len(variables), count, _ROWS_PER_CALL // nobs + 1), "orders")
        return fits

    def by_row(self, offers: Array) -> Array:
        """What each row of the first sample adds to the score of the order with these offers."""
        resid, total = self._resid[0].T, np.zeros(self._resid.shape[2])
        fits = self._fits(np.arange(len(offers)), offers)[0]
        for own, earlier, (_, freedom, scale) in zip(
            resid.T, arrows_of(offers).T, fits, strict=True
        ):
            basis = np.linalg.qr(resid[:, earlier])[0]
            squares = np.square(residualize(own, basis)) / scale
            if np.isfinite(freedom):
                total += (freedom + 1) * np.log1p(squares / freedom)
                total += np.log(freedom * scale) + _constants(freedom)
            else:
                total += squares + np.log(2 * np.pi * scale)
        return total
