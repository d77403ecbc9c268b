"""The steps that take regressors out of a model: by a mask, or one by one by their t-ratios."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.identification.recursive import fit_equations, fit_equations_draws
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.gls import equation_of
from causalvar.models.base.step_options import Estimator, RecursiveCells
from causalvar.models.subset.estimate import fit_subset, fit_subset_draws


def refit(fit: Fit, free: Array, estimator: str) -> Fit:
    """A reduced or recursive fit on these cells alone; ``estimator`` is for the first."""
    if fit.impact is None:
        return fit_subset(fit, free=free, estimator=estimator)
    return fit_equations(fit, free=free)


def refit_draws(draws: Draws, free: Array, estimator: str) -> Draws:
    """The batch form of :func:`refit`."""
    if draws.impact is None:
        return fit_subset_draws(draws, free=free, estimator=estimator)
    return fit_equations_draws(draws, free=free)


_Threshold: TypeAlias = Annotated[float, lambda value, _: value >= 0]


@step("mask")
def apply_mask(fit: Fit, *, mask: RecursiveCells, estimator: Estimator) -> Fit:
    """Keep those of a reduced or recursive fit's coefficients that ``mask`` marks."""
    return refit(fit, fit.free & mask, estimator)


@batched("mask")
def apply_mask_draws(draws: Draws, *, mask: Array, estimator: str) -> Draws:
    """The batch form of :func:`apply_mask`."""
    return refit_draws(draws, draws.free & mask, estimator)


@step("threshold", traits=("drops_terms",))
def apply_threshold(
    fit: Fit, *, threshold: _Threshold, estimator: Estimator, ties: Any = None
) -> Fit:
    """Thin each equation until every OLS t-ratio reaches ``threshold``. Nothing here can tie."""
    kept = [_survivors(fit.design, fit.free, i, threshold) for i in range(fit.design.k)]
    return refit(fit, np.column_stack(kept), estimator)


def _survivors(design: Design, free: Array, equation: int, threshold: float) -> Array:
    _, root, coef, resid = equation_of(design, free, equation)
    columns, squares = np.flatnonzero(free[:, equation]), resid @ resid
    while len(columns):
        lengths = np.linalg.norm(root, axis=1)
        # Dropping a regressor raises the sum of squares by the square of its entry here.
        ratios = coef / lengths
        weakest = np.abs(ratios).argmin()
        if ratios[weakest] ** 2 * (design.free_rows - len(columns)) >= threshold**2 * squares:
            break
        direction, others = root[weakest] / lengths[weakest], np.arange(len(columns)) != weakest
        along = root[others] @ direction
        squares += ratios[weakest] ** 2
        coef = coef[others] - along * ratios[weakest]
        root, columns = root[others] - np.outer(along, direction), columns[others]
    return np.isin(np.arange(len(free)), columns)


@batched("threshold")
def apply_threshold_draws(draws: Draws, *, threshold: float, estimator: str) -> Draws:
    """The batch form of :func:`apply_threshold`."""
    from causalvar.kernels.threshold_deletion import thin_equations

    design, free = draws.design, np.array(draws.free, order="C")
    shift, const = draws.centring
    # Only an equation that starts without the constant reads the raw cross-products.
    raw = draws.moments if free[:, const].all() else np.ascontiguousarray(draws.raw_moments)
    inexact = thin_equations(draws.moments, raw, shift, const, free, design.nobs, threshold)
    return refit_draws(draws.updated(inexact=inexact), free, estimator)
