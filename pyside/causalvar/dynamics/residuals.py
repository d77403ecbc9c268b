"""What each draw of the parameters leaves unexplained in the real data."""

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.bayes.chain import drawn_rows


def in_levels(design: Design) -> Design:
    """The design of the VAR in levels, to which draws of lag matrices and terms belong."""
    return design if type(design) is Design else Design(sample=design.sample, lags=design.lags)


def coefficients(draws: Parameters) -> Array:
    """``[n, m, K]``: the coefficients of each draw's VAR in levels."""
    count, lags, k, _ = draws.lag_matrices.shape
    lagged = draws.lag_matrices.mT.reshape(count, lags * k, k)
    return np.concatenate([lagged, draws.term_coefficients()], axis=1)


def residuals_of(draws: Parameters, start: int = 0, stop: int | None = None) -> Array:
    """``[n, row, K]``, for some of the T rows. A draw that fills holes has its own data."""
    design = in_levels(draws.design)
    if draws.completed is None:
        rows = design.rows(start, stop)
    else:
        rows = drawn_rows(design, draws.completed, start, stop)
    return rows[..., design.m :] - rows[..., : design.m] @ coefficients(draws)
