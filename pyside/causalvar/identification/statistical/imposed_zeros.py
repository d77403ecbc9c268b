"""An SVAR's zeros, imposed on independent Student-t shocks."""

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.identification.ab.long_run import multiplier_errors, multipliers
from causalvar.identification.ab.pattern import Pattern, Space
from causalvar.identification.statistical import student_likelihood
from causalvar.identification.statistical.independent import Independent, standard_rows
from causalvar.models.base import algebra
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.stacks import inverses

# The step of a numerical derivative, in standard errors.
_STEP = 1e-6


def pattern_of(model: Model) -> Pattern | None:
    """The restrictions on an SVAR's shocks, if it has any."""
    if not model._is_recursive:
        return model.recipe[-1].options.get("pattern")
    k = len(model.names)
    return Pattern(
        a=np.where(model._fit.free[-k:].T, np.nan, np.eye(k)),
        b=np.diag(np.full(k, np.nan)),
        long_run=np.full((k, k), np.nan),
        rank=k,
        counts=(k - 1,) * k,
    )


def fit_with_zeros(fit: Fit, pattern: Pattern, free: Independent) -> tuple[Array, float]:
    """The unmixing matrix and the loss under a pattern, in the terms of the ``free`` estimate.

    The search starts from the fit's own Gaussian estimate, and from the free one.
    """
    rows, scale = standard_rows(fit.weighted_resid[None])
    k, relaxed = pattern.k, pattern.relaxed
    multiplier = None
    if pattern.reads_lags:
        multiplier = multipliers(fit.lag_matrices[None], scale, pattern.rank)
    space, twice = relaxed.space(scale, multiplier), np.zeros(2, dtype=int)
    impacts = np.array([fit.orthogonal_impact / scale.T, inverses(free.unmixing[None])[0]])
    starts = np.array([_cells_near(impact, space) for impact in impacts])
    with np.errstate(all="ignore"):
        found = student_likelihood.maximize(
            rows[twice], space.take(twice), starts, np.full(k, student_likelihood.USUAL_TAIL)
        )
    if np.isnan(found.loss).all():
        raise ModelError(
            "the likelihood of independent shocks did not converge under the model's zeros, so "
            "they cannot be tested on these data."
        )
    best = int(np.nanargmin(found.loss))
    cells, loss = found.cells[[best]], float(found.loss[best])
    if multiplier is not None:
        units = algebra.deviations(fit.sigma) / scale[0]
        errors = multiplier_errors(fit.base or fit, pattern.rank) * units[:, None] / units
        loss = _profile(rows, scale, pattern, cells, found.tails[best], multiplier, errors)
    return student_likelihood.unmixing_of(cells)[0], loss


def _cells_near(impact: Array, space: Space) -> Array:
    """The [A, B] of a space that come nearest to A impact = B, which is linear in both."""
    stacked, size = np.vstack([impact, -np.eye(len(impact))]), len(space.targets)
    effects = (space.moves(np.eye(size)) @ stacked).reshape(size, impact.size)
    amounts = np.linalg.lstsq(effects.T, -(space.origin[0] @ stacked).ravel())[0]
    return (space.origin + space.moves(amounts[None]))[0]


def _profile(
    rows: Array,
    scale: Array,
    pattern: Pattern,
    cells: Array,
    tails: Array,
    multiplier: Array,
    errors: Array,
) -> float:
    """The loss profiled over the long-run matrix, with that matrix's own likelihood added.

    Held at its estimate, its sampling error would count as evidence against the zeros.
    """
    from scipy.optimize import minimize

    nobs, k, count = rows.shape[2], pattern.k, len(errors)
    open_b = np.hstack([np.eye(k), np.full((k, k), np.nan)])
    targets, places = np.nonzero(np.isnan(open_b).T)
    every_cell = Space(np.nan_to_num(open_b)[None], np.eye(k)[None, :, places], targets)
    nudges, scales = _STEP * np.eye(count + 1, count, -1), np.repeat(scale, count + 1, axis=0)
    best = student_likelihood.StudentFit(
        cells, tails[None], student_likelihood.loss_of(rows, cells, tails[None])
    )
    least = nobs * float(best.loss[0])

    def cost(moves: Array) -> tuple[float, Array]:
        nonlocal best, least
        spaces = pattern.space(scales, multiplier + np.tensordot(moves + nudges, errors, 1))
        found = student_likelihood.maximize(rows, spaces.take(slice(1)), best.cells, best.tails[0])
        if np.isnan(found.loss[0]):
            return least + moves @ moves, 2 * moves
        # At a maximum over B, only the move that keeps B within the restrictions matters.
        nearby = spaces.nearest(found.cells)
        slopes = student_likelihood.derivatives(rows, found.cells, found.tails, every_cell)[0][
            0, : k * k
        ]
        pull = (nearby[1:] - nearby[0])[:, places, targets] @ slopes / _STEP
        value = nobs * float(found.loss[0]) + moves @ moves / 2
        if value < least:
            best, least = found, value
        return value, nobs * pull + moves

    if count:
        with np.errstate(all="ignore"):
            minimize(cost, np.zeros(count), jac=True, method="L-BFGS-B", tol=1e-12)
    return least / nobs
