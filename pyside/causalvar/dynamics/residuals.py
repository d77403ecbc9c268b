"""What each draw of the parameters leaves unexplained in the real data."""

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters


def coefficients(draws: Parameters) -> Array:
    """``[n, m, K]``: the coefficients of each draw's VAR in levels."""
    count, lags, k, _ = draws.lag_matrices.shape
    lagged = draws.lag_matrices.mT.reshape(count, lags * k, k)
    return np.concatenate([lagged, draws.term_coefficients()], axis=1)


def residuals_of(draws: Parameters, start: int = 0, stop: int | None = None) -> Array:
    """``[n, row, K]``, for some of the T rows. A draw that fills holes has its own data."""
    design = draws.design
    if draws.completed is None:
        in_levels = (
            design if type(design) is Design else Design(sample=design.sample, lags=design.lags)
        )
        rows = in_levels.rows(start, stop)
    else:
        samples = map(design.sample.with_values, draws.completed)
        rows = np.array([Design(sample=own, lags=design.lags).rows(start, stop) for own in samples])
    return rows[..., -design.k :] - rows[..., : -design.k] @ coefficients(draws)
