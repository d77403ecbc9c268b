"""The cross-check: one model here and in R, quantity by quantity."""

import importlib.util
import warnings
from typing import Any

import causalvar as cv
from causalvar.models.base.model import Model, fit_of, unnamed
from causalvar.study.crosscheck_result import CrossCheck
from causalvar_r.checks import neutral as oracle
from causalvar_r.checks.cointegrated import check_vecm
from causalvar_r.checks.ledger import Ledger
from causalvar_r.checks.neutral import Neutral
from causalvar_r.checks.reduced import beyond_vars, check_reduced_form, check_regressions
from causalvar_r.checks.structural import STRUCTURE, check_structure
from causalvar_r.session import HOW_TO_ADD_R, RError

_ESTIMATES = ("coefficients", "standard errors", *STRUCTURE)
_OF_A_VAR = ("lag choice", "forecasts", "causality tests", "residual tests")


def crosscheck(model: Model) -> CrossCheck:
    """Fit a model again in R, and compare every quantity that vars or urca has for it.

    Bands are compared draw for draw, on the same residual rows. R gets neutral names and scaled
    data, since vars goes wrong on some names, units and means; its answers are converted back. For
    a restricted or identified model, the unrestricted one behind it is checked too. Equations that
    vars cannot fit are checked against lm. What R lacks or gets wrong is listed as not compared.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.

    Returns
    -------
    CrossCheck
        With ``table`` (``quantity error tolerance status reason``), and ``ok``: whether something
        was compared and nothing differs.

    Examples
    --------
    >>> import causalvar as cv
    >>> import causalvar_r
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> causalvar_r.crosscheck(model).ok
    True
    """
    model = unnamed(model)
    fit = fit_of(model, "crosscheck")
    versions = oracle.ask("versions")
    if versions is None:
        raise RError(f"the cross-check needs R's package vars. {HOW_TO_ADD_R}")
    verbs = [each.verb for each in model.recipe]
    neutral = Neutral(fit, centred="const" in fit.design.sample.deterministic_labels)
    ledger = Ledger(neutral.floor)
    # The model's doubts were raised when it was made.
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        if importlib.util.find_spec(own := f"causalvar_r.checks.by_step.{verbs[-1]}"):
            importlib.import_module(own).check(ledger, model, neutral)
        elif "vecm" in verbs:
            check_vecm(ledger, model, neutral)
        elif "sem" in verbs:
            ledger.skip(_ESTIMATES, "vars has no simultaneous equations.")
        else:
            _check_in_levels(ledger, model, neutral)
    return CrossCheck(table=ledger.table(), versions=versions)


def _check_in_levels(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    fit, sample = model._fit, neutral.sample
    if len(model.recipe) == 1:
        _check_unrestricted(ledger, model, neutral)
        return
    ledger.prefix = "unrestricted VAR: "
    general = cv.var(
        **neutral.sample.arguments(), lags=neutral.lags, trend=sample.trend, weights=sample.weights
    )
    _check_unrestricted(ledger, general, neutral)
    ledger.prefix = ""
    # Centring would change a model that has dropped a constant, and which constants are dropped.
    if fit.design.const is not None and (
        not fit.free[fit.design.const].all() or model.recipe[-1].verb == "threshold"
    ):
        neutral = Neutral(fit, centred=False)
    if (fit.base or fit).estimator != "ols":
        ledger.skip(_ESTIMATES, "vars estimates the equations by OLS alone.")
    elif fit.base is not None and not fit.base.unrestricted:
        ledger.skip(
            _ESTIMATES, "vars identifies a restricted VAR from a covariance with the wrong divisor."
        )
    elif fit.base is not None:
        _check_identified(ledger, model, neutral)
    elif fit.impact is None and not beyond_vars(neutral) and fit.free.any(axis=0).all():
        check_reduced_form(ledger, model, neutral)
    else:
        check_regressions(ledger, model, neutral)
        ledger.skip("bands", "vars cannot fit this model again in its draws.")


def _check_unrestricted(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    if reason := beyond_vars(neutral):
        check_regressions(ledger, model, neutral)
        ledger.skip(["bands", *_OF_A_VAR], reason)
    else:
        check_reduced_form(ledger, model, neutral)


def _check_identified(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    if hasattr(model, "order"):
        check_regressions(ledger, model, neutral, dynamics=bool(beyond_vars(neutral)))
    if reason := beyond_vars(neutral):
        ledger.skip("bands" if hasattr(model, "order") else STRUCTURE, reason)
    else:
        check_structure(ledger, model, neutral)
