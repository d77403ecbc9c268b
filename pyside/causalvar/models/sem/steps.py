"""The step that estimates a simultaneous system, and the conditions that identify one.

``instruments`` is a mask over Z's columns. A column that an equation uses and that is not an
instrument is endogenous: a variable of the system, or a regressor that has no equation.
"""

from typing import Any

import numpy as np

from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws, stand_in_moments
from causalvar.models.base.fit import Fit
from causalvar.models.base.step_options import Cells, Columns, Estimator
from causalvar.models.sem.least_squares import Instrumented

# The least eigenvalue of the errors' correlations that is not rounding error.
_DEPENDENT = 1e-13


def missing_instruments(free: Array, instruments: Array) -> Array:
    """By how much each equation falls short of the rank condition, at a random point.

    The excluded instruments must move the equation's endogenous regressors independently. One that
    has no equation is taken to depend on every instrument.
    """
    k = free.shape[1]
    m, random = len(free) - k, np.random.default_rng(0)
    coef = random.uniform(0.5, 1.5, free.shape) * random.choice([-1, 1], free.shape) * free
    reduced = np.where(instruments, np.eye(m + k), random.standard_normal((m + k, m + k)))
    reduced = reduced[instruments]
    total = np.linalg.inv(np.eye(k) - coef[m:] / (2 * np.sqrt(k)))
    reduced[:, m:] = reduced[:, :m] @ coef[:m] @ total
    short = np.zeros(k, dtype=int)
    for equation, used in enumerate(free.T):
        block = reduced[~used[instruments]][:, used & ~instruments]
        short[equation] = block.shape[1] - (
            np.linalg.matrix_rank(block, 1e-11) if block.size else 0
        )
    return short


def require_identified(design: Design, free: Array, instruments: Array) -> None:
    """Refuse the first equation that fails the order condition or the rank condition."""
    labels = np.array(design.labels)
    for equation in np.flatnonzero(missing_instruments(free, instruments)):
        used = free[:, equation]
        endogenous, excluded = labels[used & ~instruments], labels[~used & instruments]
        separately = "separately " if len(endogenous) > 1 else ""
        reason = (
            f"the order condition. It has {counted(len(endogenous), 'endogenous regressor')}, "
            f"{listed(endogenous)}, but leaves out {counted(len(excluded), 'instrument')}"
            if len(excluded) < len(endogenous)
            else f"the rank condition. What it leaves out, {listed(excluded)}, cannot move "
            f"{listed(endogenous)} {separately}through the other equations"
        )
        raise ModelError(
            f"the equation of '{design.names[equation]}' is not identified: it fails {reason}. "
            "Drop a regressor from it, or give another equation an exogenous variable of its own."
        )


def _reduced_form(system: Instrumented, estimator: str) -> tuple[Array, Array, Array]:
    """The structural coefficients, the reduced form's, and ``sigma``."""
    design, coordinates = system.design, system.estimate(estimator)
    coef, errors = system.coef(coordinates), system.errors(coordinates)
    total = algebra.total_effects(coef[:, design.m :], np.linalg.norm(errors, axis=1))
    errors = errors @ total
    return coef, coef[:, : design.m] @ total, errors.mT @ errors / design.divisor


def fit_system(design: Design, free: Array, instruments: Array, estimator: str) -> Fit:
    """The equations that ``free`` marks, by 2SLS or 3SLS (Krolzig, equation 32)."""
    system = Instrumented.of(design, free, instruments)
    shares, mixtures = np.linalg.eigh(algebra.correlation(system.covariance[0]))
    if shares[0] < _DEPENDENT:
        involved = np.array(design.names)[np.abs(mixtures[:, 0]) > 1e-4]
        raise ModelError(
            f"the equations of {listed(involved)} have the same errors, so one follows from the "
            "others. Leave it out."
        )
    (coef,), _, (sigma,) = _reduced_form(system, estimator)
    return Fit(design=design, coef=coef, free=free, sigma=sigma, estimator=estimator)


@step("sem", role="system", traits=("system",))
def _fit_sem(fit: Fit, *, free: Cells, instruments: Columns, estimator: Estimator) -> Fit:
    return fit_system(fit.design, free, instruments, estimator)


def instrumented_draws(
    draws: Draws, free: Array, instruments: Array, room: Any = False
) -> Instrumented | None:
    """The draws' equations, or None if the instruments fail in any draw."""
    moments = draws.moments.copy()
    moments[draws.failed | draws.inexact] = stand_in_moments(len(instruments))
    factor = np.linalg.cholesky(moments).mT
    try:
        return Instrumented(draws.design, factor, draws.shift, free, instruments, room)
    except ModelError:
        return None


@batched("sem")
def fit_system_draws(
    draws: Draws, *, free: Array, instruments: Array, estimator: str, room: Any = False
) -> Draws | None:
    """The batch form of :func:`fit_system`; ``free`` may differ from draw to draw."""
    system = instrumented_draws(draws, free, instruments, room)
    if system is None:
        return None
    _, reduced, sigma = _reduced_form(system, estimator)
    return draws.refitted(reduced, sigma, free)
