"""Reduced forms with some coefficients at zero. ``free`` is boolean, ``[m + K, K]``."""

import math

import numpy as np

from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.identification.recursive import regress_equations_draws
from causalvar.models.base.covariance import coefficient_stderr
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.gls import CONVERGED, regress_jointly
from causalvar.models.base.model import Model
from causalvar.models.base.ols import ols_stderr
from causalvar.models.base.step_options import Estimator, RecursiveCells

ESTIMATORS = ("ols", "egls", "fiml")
NOT_MAXIMUM = (
    "OLS and EGLS do not maximise a subset model's likelihood, so the likelihood-ratio test of its "
    'restrictions rejects too often; estimator="fiml" gives the proper test.'
)
# A draw that needs more iterations than this is left to the plain form.
_BATCH_ITERATIONS = 500
# Iterations times the cube of the coefficients that one compiled call may take on.
_CALL_WORK = 2e10


@step("subset")
def fit_subset(fit: Fit, *, free: RecursiveCells, estimator: Estimator = "ols") -> Fit:
    """The reduced form on a fit's design with only these coefficients, by one of ``ESTIMATORS``."""
    design = fit.design
    coef, cross = regress_jointly(design, free, estimator)
    sigma = cross / design.divisor
    return Fit(design=design, coef=coef, free=free, sigma=sigma, estimator=estimator)


@batched("subset")
def fit_subset_draws(draws: Draws, *, free: Array, estimator: str = "ols") -> Draws:
    """The batch form of :func:`fit_subset`; ``free`` may differ from draw to draw."""
    design = draws.design
    coef, cross, inexact = regress_equations_draws(draws, free)
    if estimator != "ols":
        _improve_by_gls(draws, free, coef, cross, inexact, once=estimator == "egls")
    return draws.refitted(
        draws.unshift(coef, free)[:, : design.m], cross / design.divisor, free, inexact=inexact
    )


def _improve_by_gls(
    draws: Draws, free: Array, coef: Array, cross: Array, inexact: Array, *, once: bool
) -> None:
    from causalvar.kernels.gls import improve_by_gls

    design = draws.design
    free = np.array(np.broadcast_to(free, coef.shape), order="C")
    shift, const = draws.centring
    iterations, converged = (1, math.inf) if once else (_BATCH_ITERATIONS, CONVERGED / design.nobs)
    work = iterations * free.sum(axis=(1, 2)).astype(float) ** 3
    inexact |= work > _CALL_WORK
    size = max(1, int(_CALL_WORK / max(work.max(), 1.0)))
    for first in range(0, len(draws), size):
        part = slice(first, first + size)
        given, results = (draws.moments[part], free[part], shift[part]), (coef[part], cross[part])
        improve_by_gls(*given, const, *results, inexact[part], iterations, converged)


def subset_stderr(fit: Fit) -> Array:
    """The standard errors of a subset fit, shaped like its ``coef``; 0 where not free."""
    if fit.estimator == "ols":
        return ols_stderr(fit.design, fit.free)
    return coefficient_stderr(fit)


def maximises_likelihood(fit: Fit) -> bool:
    """Whether a least-squares fit is also the maximum-likelihood fit of its reduced form."""
    fit = fit.base or fit
    same_regressors = (fit.free == fit.free[:, :1]).all()
    return bool(fit.estimator == "fiml" or fit.impact is not None or same_regressors)


def has_tied_coefficients(model: Model) -> bool:
    """Whether ``free`` overstates what a model estimates, as with a VECM's ``alpha_span``."""
    model = getattr(model, "_reduced", None) or model
    fit, k = model._fit, len(model.names)
    counted = int(fit.free.sum()) + k * (k + 1) // 2 + fit.design.inner_parameters
    return fit.impact is None and model._is("cointegrated") and model._parameters < counted
