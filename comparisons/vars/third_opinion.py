"""An unrestricted VAR against statsmodels."""

from typing import Any

import numpy as np
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.models.base import algebra

_HORIZON = 12


def _error(ours: Any, theirs: Any) -> float:
    return float(np.abs(np.asarray(ours) - theirs).max() / np.abs(theirs).max())


def statsmodels_errors(model: Any) -> dict[str, float]:
    """The relative differences, by the cross-check's names; none for a model that it lacks."""
    if [each.verb for each in getattr(model, "recipe", ())] != ["var"]:
        return {}
    sample = model._fit.design.sample
    if sample.weights is not None or sample.is_broken or model._fit.design.local is not None:
        return {}
    # statsmodels gets every term as an exogenous column, and the variables in comparable units.
    unit = algebra.deviations(model._fit.sigma)
    terms = sample.terms(0, len(sample.values))
    theirs = VAR(sample.values / unit, terms if terms.size else None).fit(model.lags, trend="n")
    granger = theirs.test_causality(list(range(1, len(unit))), [0])
    shares = theirs.fevd(_HORIZON).decomp.transpose(1, 0, 2)
    responses = cv.irf(model, _HORIZON, draws=0).point / unit[:, None]
    first = model.names[0]
    return {
        "coefficients": _error(model.lag_matrices * unit / unit[:, None], theirs.coefs),
        "covariance": _error(model.sigma / np.outer(unit, unit), theirs.sigma_u),
        "residuals": _error(model.resid / unit, theirs.resid),
        "roots": _error(model.roots, np.sort(1 / np.abs(theirs.roots))[::-1]),
        "responses": _error(responses, theirs.orth_ma_rep(_HORIZON)),
        "variance decomposition": _error(cv.fevd(model, _HORIZON).point, shares),
        "Granger tests": _error(cv.granger(model, first).statistic, granger.test_statistic),
        "instantaneous tests": _error(
            cv.instantaneous(model, first).statistic, theirs.test_inst_causality(0).test_statistic
        ),
        "normality test": _error(
            cv.normality_test(model).statistic, theirs.test_normality().test_statistic
        ),
    }
