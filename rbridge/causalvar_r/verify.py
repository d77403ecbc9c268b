"""The cross-check: one model here and in R, quantity by quantity."""

import importlib.util
from typing import Any

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.core.recipe import has_search, held_fixed
from causalvar.models.base.model import Model, fit_of, unnamed
from causalvar.projections.result import Projections
from causalvar.study.crosscheck_result import SEARCH, CrossCheck
from causalvar_r.checks import standardised as oracle
from causalvar_r.checks.cointegrated import check_vecm
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.estimates import check_at_estimates, check_granger, check_regressions
from causalvar_r.checks.reduced import beyond_vars, check_reduced_form
from causalvar_r.checks.standardised import StandardisedData
from causalvar_r.checks.structural import check_structure
from causalvar_r.session import HOW_TO_ADD_R, RError

# The steps, with each search replaced by its outcome, whose results R can be asked about.
_KNOWN_STEPS = {
    "var", "vecm", "sem", "subset", "mask", "threshold", "equations", "recursive", "ab",
    "long_run", "independent", "volatility",
}  # fmt: skip
_OF_A_VAR = ("lag choice", "forecasts", "instantaneous tests", "residual tests")


def crosscheck(model: Model) -> CrossCheck:
    """Fit a model again in R, and compare every quantity that R has for it.

    Bands are compared draw for draw, on the same residual rows. R gets neutral names and scaled
    data, since vars goes wrong on some names, units and means; its answers are converted back. For
    a restricted or identified model, the unrestricted one behind it is checked too. Equations that
    vars cannot fit are checked against lm or systemfit. Where R cannot fit a model, it computes the
    likelihood and the responses at our estimates. What R lacks or gets wrong is listed as not
    compared, and a search always is.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model, or local projections.

    Returns
    -------
    CrossCheck
        With ``verdict``: "passed", "failed", or "not checked" if nothing particular to this model
        was compared. Also ``table`` (``quantity error tolerance status reason``), and ``ok``:
        whether anything at all was compared, and nothing differs.

    See Also
    --------
    to_r

    Examples
    --------
    >>> import causalvar as cv
    >>> import causalvar_r
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> causalvar_r.crosscheck(model).verdict
    'passed'
    """
    is_projection = isinstance(model, Projections)
    # A model whose steps refuse most verbs still gets its verdict.
    if not is_projection and (not isinstance(model, Model) or isinstance(model, cv.SEM)):
        fit_of(model, "crosscheck")
    versions = oracle.ask("versions")
    if not isinstance(versions, dict):
        raise RError(f"the cross-check needs R's package vars. {HOW_TO_ADD_R}")
    # The model's doubts were raised when it was made.
    with collected_warnings():
        if is_projection:
            comparison = _own_check("projections").check_projections(model)
        else:
            comparison = _comparison_of(unnamed(model))
    return CrossCheck(table=comparison.table(), versions=versions)


def _own_check(verb: str) -> Any:
    name = f"causalvar_r.checks.by_step.{verb}"
    return importlib.import_module(name) if importlib.util.find_spec(name) else None


def _comparison_of(model: Any) -> ComparisonTable:
    fit, verbs = model._fit, [each.verb for each in held_fixed(model.recipe)]
    standardised = StandardisedData(fit, centred="const" in fit.design.sample.deterministic_labels)
    comparison = ComparisonTable(standardised.floor)
    if own := _own_check(model.recipe[-1].verb):
        own.check(comparison, model, standardised)
    elif not set(verbs) <= _KNOWN_STEPS:
        if not model._is_posterior:
            _check_general(comparison, standardised)
        comparison.skip(
            ["this model's own estimates", "bands"], "R has no twin of this method here."
        )
    elif model._is("cointegrated"):
        check_vecm(comparison, model, standardised)
    elif len(verbs) == 1:
        _check_unrestricted(comparison, model, standardised)
    else:
        if not model._is("system"):
            _check_general(comparison, standardised)
        _check_in_levels(comparison, model)
    if has_search(model.recipe):
        comparison.skip(SEARCH, "R checks the model that was found, and not the choice of it.")
    return comparison


def _check_general(comparison: ComparisonTable, standardised: StandardisedData) -> None:
    sample = standardised.sample
    general = cv.var(
        **sample.arguments(), lags=standardised.lags, trend=sample.trend, weights=sample.weights
    )
    comparison.prefix = "unrestricted VAR: "
    _check_unrestricted(
        comparison, general, StandardisedData(general._fit, centred=bool(standardised.mean.any()))
    )
    comparison.prefix = ""


def _check_unrestricted(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData
) -> None:
    if reason := beyond_vars(standardised):
        check_regressions(comparison, model, standardised)
        check_granger(comparison, model, standardised)
        comparison.skip(["bands", *_OF_A_VAR], reason)
    else:
        check_reduced_form(comparison, model, standardised)


def _standardised_data(model: Any) -> StandardisedData:
    """Centring would change a model that has dropped a constant, and which are dropped."""
    fit, last = model._fit, model.recipe[-1]
    const, instruments = fit.design.const, (last.held or last).options.get("instruments")
    kept = const is not None and fit.free[const].all() and "drops_terms" not in last.kind.traits
    return StandardisedData(fit, centred=bool(kept and (instruments is None or instruments[const])))


def _check_in_levels(comparison: ComparisonTable, model: Any) -> None:
    fit, standardised = model._fit, _standardised_data(model)
    plain_subset = fit.impact is None and fit.estimator == "ols" and fit.free.any(axis=0).all()
    if fit.base is not None and not fit.base.unrestricted:
        comparison.prefix = "reduced form: "
        check_regressions(
            comparison, model._reduced, _standardised_data(model._reduced), dynamics=False
        )
        comparison.prefix = ""
        check_at_estimates(
            comparison, model, "vars identifies a restricted VAR with the wrong divisor."
        )
    elif fit.base is not None:
        _check_identified(comparison, model, standardised)
    elif plain_subset and not beyond_vars(standardised):
        check_reduced_form(comparison, model, standardised)
    else:
        check_regressions(comparison, model, standardised)
        comparison.skip("bands", "vars cannot fit this model again in its draws.")


def _check_identified(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData
) -> None:
    reason = beyond_vars(standardised)
    if model._is_recursive:
        check_regressions(comparison, model, standardised, dynamics=bool(reason))
    if not reason:
        check_structure(comparison, model, standardised)
    elif model._is_recursive:
        comparison.skip("bands", reason)
    else:
        check_at_estimates(comparison, model, reason)
