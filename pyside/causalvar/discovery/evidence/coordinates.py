"""The cross-products that are weighed: free of units and of terms, in levels and in changes."""

from typing import Literal, NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.design import Design, triangular_factor


class Coordinates(NamedTuple):
    """The cross-products of K p regressors, a lag at a time, and then of K dependent variables.

    ``covariance`` is that of the VAR's residuals, and ``nobs`` the number of rows less the terms
    taken out.
    """

    name: Literal["levels", "changes"]
    moments: Array
    covariance: Array
    nobs: float

    @property
    def k(self) -> int:
        """The number of variables."""
        return len(self.covariance)

    @property
    def lags(self) -> int:
        """The number of lags, in levels."""
        return len(self.moments) // self.k - 1


def standard_factor(design: Design) -> tuple[Array, int]:
    """A triangular factor of the lags and current values, in residual standard deviations.

    The other regressors are taken out first; the number is that of the rows which this leaves.
    """
    if type(design) is not Design:
        design = Design(sample=design.sample, lags=design.lags)
    k, lagged = design.k, np.flatnonzero(design.lag_of > 0)
    terms = np.flatnonzero(design.lag_of == 0)
    columns = np.concatenate([terms, lagged, design.m + np.arange(k)])
    factor = triangular_factor(design.factor[:, columns]) * design.scale[columns]
    factor = factor[len(terms) :, len(terms) :]
    with np.errstate(all="ignore"):
        deviations = np.linalg.norm(factor[-k:, -k:], axis=0) / np.sqrt(design.divisor)
        return factor / np.tile(deviations, design.lags + 1), design.divisor + len(lagged)


def coordinates_of(factor: Array, k: int, nobs: int) -> list[Coordinates]:
    """Levels: y on its lags. With any lags, changes too: dy on y(-1) and the lags of dy."""
    covariance = factor[-k:, -k:].T @ factor[-k:, -k:] / (nobs - len(factor) + k)
    found = [Coordinates("levels", factor.T @ factor, covariance, float(nobs))]
    if len(factor) > k:
        lagged, last = factor[:, :-k], factor[:, :k]
        changes = np.hstack([last, lagged[:, :-k] - lagged[:, k:], factor[:, -k:] - last])
        found.append(Coordinates("changes", changes.T @ changes, covariance, float(nobs)))
    return found
