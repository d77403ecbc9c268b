"""The split-panel jackknife (Dhaene and Jochmans 2015): twice the estimate, less the halves' mean.

The units' constants bias the lags by about 1 / T, and so by twice that in half the rows. Only the
lags are treated so. The other terms are fitted to what the corrected lags leave, which lets a
dummy lie in one half alone.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.effects import Effects

# What is left of a term in one half, as a share of its length, if it does not vary there.
_NOTHING = 1e-9


def jackknifed(design: Design, series: Array, moments: Array) -> tuple[Array, Array]:
    """Coefficients ``[n, m, K]`` and residual cross-products, from series and their moments."""
    m, lagged = design.m, design.k * design.lags
    coef = np.linalg.solve(moments[:, :m, :m], moments[:, :m, m:])
    coef[:, :lagged] *= 2
    for half in _in_halves(design, design.lag_table(series)):
        own = half.transpose(1, 2, 0) @ half.transpose(1, 0, 2)
        coef[:, :lagged] -= np.linalg.solve(own[:, :lagged, :lagged], own[:, :lagged, lagged:]) / 2
    on_terms = moments[:, lagged:m]
    left = on_terms[:, :, m:] - on_terms[:, :, :lagged] @ coef[:, :lagged]
    coef[:, lagged:] = np.linalg.solve(on_terms[:, :, lagged:m], left)
    errors = np.concatenate(
        [-coef, np.broadcast_to(np.eye(design.k), coef[:, : design.k].shape)], 1
    )
    return coef, errors.mT @ moments @ errors


def halves_are_regular(design: Design) -> bool:
    """Whether the lags can be estimated in each half alone."""
    lagged = design.k * design.lags
    return all(
        len(half) > lagged and np.linalg.matrix_rank(half, _NOTHING) == lagged
        for half in _in_halves(design, design.rows()[:, :lagged] / design.scale[:lagged])
    )


def row_weights(design: Design) -> Array:
    """``[T, m]``: the jackknife's coefficients are these weights times the weighted rows of Y."""
    lagged, scale = design.k * design.lags, design.scale[: design.m]
    regressors = design.rows()[:, : design.m] / scale
    lags, terms = np.hsplit(regressors * design.root_weights, [lagged])
    weights = 2 * np.linalg.pinv(np.hstack([lags, terms]))[:lagged].T
    halves = _in_halves(design, regressors[:, :lagged])
    for (rows, _), half in zip(design.halves, halves, strict=True):
        weights[rows] -= np.linalg.pinv(half).T / 2
    on_terms = np.linalg.pinv(terms).T
    return np.hstack([weights, on_terms - weights @ (lags.T @ on_terms)]) / scale


def _in_halves(design: Design, table: Array) -> Iterator[Array]:
    """Each half's weighted rows of ``[T, ...]``, less its own constants and terms."""
    for rows, effects in design.halves:
        flat = effects.removed_from(table[rows]).reshape(len(rows), -1)
        if design.sample.weights is not None:
            flat *= design.root_weights[rows]
        if design.sample.term_labels:
            flat = algebra.residualize(flat, _basis_of_terms(design, rows, effects))
        yield flat.reshape(len(rows), *table.shape[1:])


def _basis_of_terms(design: Design, rows: Array, effects: Effects) -> Array:
    terms = design.terms() / design.scale[design.k * design.lags : design.m]
    left = effects.removed_from(terms[rows]) * design.root_weights[rows]
    basis, lengths, _ = linalg.svd(left, full_matrices=False)
    return basis[:, lengths > _NOTHING]
