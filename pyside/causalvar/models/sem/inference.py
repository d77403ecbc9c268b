"""A simultaneous system as a model: its likelihood, its tests and its instruments' strength."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.errors import listed, warn
from causalvar.core.recipe import Step
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.algebra import residualize
from causalvar.models.base.build import build
from causalvar.models.base.fit import Fit, gaussian_loglik
from causalvar.models.base.model import SEM
from causalvar.models.base.ols import Regression
from causalvar.models.sem.least_squares import Instrumented

# Staiger and Stock's (1997) rule of thumb for the first-stage F.
_WEAK = 10
_OVERID_NULL = "the instruments that an equation leaves out do not belong in it"


def sem_model(
    fit: Fit,
    instruments: Array,
    last: Step,
    title: str,
    notes: Sequence[str] = (),
    *,
    quiet: bool = False,
    **more: Any,
) -> SEM:
    """A fitted system as a SEM. A ``quiet`` one raises no warning; ``more`` goes to `build`."""
    design, labels = fit.design, np.array(fit.design.labels)
    system = Instrumented.of(design, fit.free, instruments)
    unexplained = labels[: design.m][(fit.free.any(axis=1) & ~instruments)[: design.m]].tolist()
    strength, overid = _first_stage(system, instruments), _sargan(system)
    notes = [*notes, *(note if quiet else warn(note) for note in _weak_notes(strength))]
    if unexplained:
        loglik = math.nan
        notes.append(
            f"The system is incomplete, as {listed(unexplained)} "
            f"{'has' if len(unexplained) == 1 else 'have'} no equation. It has no likelihood, "
            "responses or forecasts, and its residuals take those regressors as given."
        )
    else:
        targets = design.m + np.arange(design.k)
        cross = Regression(design, np.flatnonzero(instruments), targets).cross
        loglik = general = gaussian_loglik(design, cross)
        if overid is not None:
            loglik = _maximum_loglik(system)
            parts = {"Hansen-Sargan": dataclasses.replace(overid, parts={}), **overid.parts}
            name = "Likelihood-ratio test of over-identification"
            overid = make_test(name, _OVERID_NULL, 2 * (general - loglik), overid.df, parts=parts)
    return build(
        SEM,
        fit,
        last,
        title,
        notes=notes,
        stderr=system.stderr(fit.estimator)[0],
        loglik=loglik,
        overid=overid,
        first_stage=strength,
        instruments=labels[instruments].tolist(),
        endogenous=unexplained,
        **more,
    )


def instruments_of(model: SEM) -> Array:
    """A model's instruments, as a mask over Z's columns."""
    return np.isin(model._fit.design.labels, model.instruments)


def exclusion_test(
    general: Instrumented, free: Array, instruments: Array, name: str, null: str
) -> Test:
    """The Wald test, as an F, that only the cells ``free`` of a system are not zero."""
    design, covariance = general.design, general.covariance
    count = int(general.free.sum() - free.sum())
    if not count:
        return make_test(name, null, 0.0, 0)
    smaller = Instrumented.of(design, free, instruments)
    rise = (smaller.criterion(covariance) - general.criterion(covariance))[0]
    return make_test(name, null, rise / count, (count, design.k * design.nobs - general.free.sum()))


def _sargan(system: Instrumented) -> Test | None:
    """Hansen and Sargan's test of the system, with Sargan's of each equation as its parts."""
    design, spare = system.design, system.basis.shape[2] - system.free[0].sum(axis=0)
    if not spare.any():
        return None
    errors = system.errors(system.two_stage)
    shares = np.square(system.basis.mT @ errors).sum(axis=1) / np.square(errors).sum(axis=1)
    parts = {
        f"Sargan: {name}": make_test("Sargan test", _OVERID_NULL, design.nobs * share, df)
        for name, share, df in zip(design.names, shares[0], spare, strict=True)
        if df
    }
    statistic = system.criterion(errors.mT @ errors / design.nobs)[0]
    name = "Hansen-Sargan test of over-identification"
    return make_test(name, _OVERID_NULL, statistic, spare.sum(), parts=parts)


def _maximum_loglik(system: Instrumented) -> float:
    """The full-information maximum, from 3SLS and in units of its standard errors."""
    from scipy.optimize import minimize

    design, start, spread = system.design, system.estimate("3sls"), system.spread("3sls")
    scale, slopes = algebra.deviations(system.covariance[0]), system.slopes(spread)[0]
    now = system.column >= design.m
    causes, effects = system.column[now] - design.m, system.equation[now]

    def loss(x: Array) -> tuple[float, Array]:
        coordinates = start + spread @ x
        errors = system.errors(coordinates)[0] / scale
        b = np.eye(design.k) - system.coef(coordinates)[0, design.m :] * scale[:, None] / scale
        cross = errors.T @ errors
        pull = system.regressors[0].T @ errors @ np.linalg.inv(cross)
        gradient = -pull[np.arange(len(pull)), system.equation]
        gradient[now] += np.linalg.inv(b)[effects, causes] * scale[causes]
        value = np.linalg.slogdet(cross)[1] / 2 - np.linalg.slogdet(b)[1]
        return design.nobs * value, design.nobs * (gradient / scale[system.equation]) @ slopes

    x = np.zeros(spread.shape[2])
    options = {"ftol": 1e-15, "gtol": 1e-7}
    least = (
        minimize(loss, x, jac=True, method="L-BFGS-B", options=options).fun
        if len(x)
        else loss(x)[0]
    )
    return gaussian_loglik(design, np.diag(scale**2)) - float(least)


def _first_stage(system: Instrumented, instruments: Array) -> pd.DataFrame:
    """Sanderson and Windmeijer's (2016) F: the usual one, for a lone endogenous regressor."""
    design, basis, rows = system.design, system.basis[0], []
    df2 = design.nobs - basis.shape[1]
    for place in np.flatnonzero(~instruments[system.column]):
        block = system.blocks[system.equation[place]]
        regressors = system.regressors[0, :, block]
        regressors = regressors / np.linalg.norm(regressors, axis=0)
        own = regressors[:, place - block.start]
        others = np.delete(regressors, place - block.start, axis=1)
        left = own - others @ np.linalg.lstsq(basis.T @ others, basis.T @ own)[0]
        explained = np.square(basis.T @ left).sum()
        rest = np.square(residualize(left, basis)).sum()
        df = basis.shape[1] - others.shape[1]
        f = explained / df / (rest / df2) if rest else math.inf
        labels = design.names[system.equation[place]], design.labels[system.column[place]]
        rows.append(
            (*labels, f, df, df2, special.fdtrc(df, df2, f), explained / (explained + rest))
        )
    columns = ["equation", "regressor", "F", "df", "df2", "pvalue", "partial_r2"]
    return pd.DataFrame(rows, columns=columns)


def _weak_notes(strength: pd.DataFrame) -> list[str]:
    weak = strength[strength["F"] < _WEAK]
    cells = [
        f"'{row.regressor}' in '{row.equation}' (F = {row.F:.3g})" for row in weak.itertuples()
    ]
    if not cells:
        return []
    return [
        f"The instruments are weak for {listed(cells, quote=False)}. With a first-stage F below "
        f"{_WEAK}, estimates lean toward OLS, and standard errors and bands are unreliable."
    ]
