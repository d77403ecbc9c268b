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
    for half in _in_halves(design, series):
        own = half.mT @ half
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
        for half in _standard_lags(design)
    )


def row_weights(design: Design) -> Array:
    """``[T, m]``: the jackknife's coefficients are these weights times the weighted rows of Y."""
    lagged, scale = design.k * design.lags, design.scale[: design.m]
    regressors = design.rows()[:, : design.m] / scale
    lags, terms = np.hsplit(regressors * design.root_weights, [lagged])
    weights = 2 * np.linalg.pinv(np.hstack([lags, terms]))[:lagged].T
    for (rows, _), half in zip(design.halves, _standard_lags(design), strict=True):
        weights[rows] -= np.linalg.pinv(half).T / 2
    on_terms = np.linalg.pinv(terms).T
    return np.hstack([weights, on_terms - weights @ (lags.T @ on_terms)]) / scale


def _in_halves(design: Design, series: Array) -> Iterator[Array]:
    """``[n, row, K p + K]``: each half's weighted lags and values, less its constants and terms."""
    for rows, effects in design.halves:
        table = effects.removed_from_lags(series, design.positions[rows], design.lags)
        if design.sample.weights is not None:
            table *= design.root_weights[rows]
        if design.sample.term_labels:
            table = algebra.residualize(table, _basis_of_terms(design, rows, effects))
        yield table


def _standard_lags(design: Design) -> list[Array]:
    """Each half's lags on the real data, in units in which the whole sample's have length 1."""
    lagged = design.k * design.lags
    halves = _in_halves(design, design.sample.values[None])
    return [half[0, :, :lagged] / design.scale[:lagged] for half in halves]


def _basis_of_terms(design: Design, rows: Array, effects: Effects) -> Array:
    terms = design.terms() / design.scale[design.k * design.lags : design.m]
    left = effects.removed_from(terms[rows]) * design.root_weights[rows]
    basis, lengths, _ = linalg.svd(left, full_matrices=False)
    return basis[:, lengths > _NOTHING]
