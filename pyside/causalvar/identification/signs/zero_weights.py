r"""The importance weights that zeros need (Arias, Rubio-Ramírez and Waggoner 2018).

Their weight has a volume element, which is usually differentiated numerically. The coarea formula
gives it in closed form. With F the responses and coefficients that are zero, as a function of the
structural coefficients, Z_j the rows that shock j is orthogonal to, and P_j the projection off
earlier shocks,

.. math:: w^2 = \det(DF \, DF') \Big/ \prod_j \det(Z_j P_j Z_j')
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.identification.signs.restrictions import (
    LONG_RUN,
    CholeskyResponses,
    EquationSign,
    Linear,
    ResponseSign,
    SignRestrictions,
)
from causalvar.models.base import algebra


def log_zero_weights(
    restrictions: SignRestrictions, responses: CholeskyResponses, form: Array, rotations: Array
) -> Array:
    """The log weight of each of ``rotations[c, K, shock]``, of the reduced forms ``form[c]``."""
    gradients = np.stack(
        [_gradient(zero, responses, form, rotations, restrictions) for zero in restrictions.zeros],
        axis=1,
    ).reshape(len(form), len(restrictions.zeros), -1)
    total = algebra.log_det(gradients @ gradients.mT)
    for place, shock in enumerate(restrictions.order):
        if zeros := restrictions.zeros_of(shock):
            rows, earlier = responses.rows(zeros)[form], rotations[:, :, restrictions.order[:place]]
            rows = rows - rows @ earlier @ earlier.mT
            total -= algebra.log_det(rows @ rows.mT)
    return total / 2


def _gradient(
    zero: Linear,
    responses: CholeskyResponses,
    form: Array,
    rotations: Array,
    restrictions: SignRestrictions,
) -> Array:
    """``[c, lag, K, K]``: of one zero in the structural matrices, up to a common rotation.

    The responses are the inverse of the lag polynomial A, so they change by -Theta dA Theta.
    """
    lags, k = responses.forms.design.lags, rotations.shape[1]
    horizons = [each.horizon for each in restrictions.zeros if isinstance(each, ResponseSign)]
    if LONG_RUN not in horizons:
        lags = min(lags, max(horizons, default=0))
    column, gradient = rotations[:, :, zero.shock, None], np.zeros((len(form), lags + 1, k, k))
    if isinstance(zero, EquationSign):
        gradient[:, 0, :, zero.variable] = column[..., 0]
        return gradient
    if zero.horizon == LONG_RUN:
        total = responses.long_run[form]
        return gradient + (total[:, zero.variable, :, None] * (total @ column).mT)[:, None]
    paths = responses.paths[form, : zero.horizon + 1]
    of_variable, to_shock = paths[:, :, zero.variable], (paths @ column[:, None])[..., 0]
    if zero.cumulative:
        of_variable = of_variable.cumsum(axis=1)
    for lag in range(min(lags, zero.horizon) + 1):
        left = zero.horizon - lag
        gradient[:, lag] = of_variable[:, : left + 1].mT @ to_shock[:, left::-1]
    return gradient
