"""Which checks a model gets: each step of its recipe has its twin in R, or stays unchecked."""

import importlib.util
from typing import Any

import causalvar as cv
from causalvar.core.notes import code_of
from causalvar.core.recipe import has_search, held_fixed
from causalvar.identification.build import reduced_form_of
from causalvar.models.base.model import unnamed
from causalvar.study.crosscheck_result import SEARCH
from causalvar_r.checks import panels
from causalvar_r.checks.cointegrated import check_identified_vecm, check_vecm
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.estimates import check_at_estimates, check_granger, check_regressions
from causalvar_r.checks.identification import check_given_reduced_form, check_names
from causalvar_r.checks.reduced import beyond_vars, check_reduced_form
from causalvar_r.checks.standardised import StandardisedData, centred_if_possible
from causalvar_r.checks.structural import check_structure

# The steps, with each search replaced by its outcome, that R's own packages can be asked about.
_ESTIMATORS = {"var", "vecm", "sem", "subset", "mask", "threshold", "equations"}
_SCHEMES = {"recursive", "ab", "long_run", "independent", "volatility"}
_OF_A_VAR = ("lag choice", "forecasts", "instantaneous tests", "residual tests")
_NO_TWIN = "R has no twin of this method here."


def module_for(folder: str, name: str) -> Any:
    """The module of checks that is named after a step or a verb; None if there is none."""
    module = f"causalvar_r.checks.{folder}.{name}"
    return importlib.import_module(module) if importlib.util.find_spec(module) else None


def check_handed_over(comparison: ComparisonTable, result: Any) -> None:
    """Fail what was found, on its way in, not to be the object or the rows that R holds."""
    for note in result.notes:
        if code_of(note) == "differs_from_r":
            comparison.fail("the R object's own numbers", note)


def check_model(comparison: ComparisonTable, model: Any) -> None:
    """Every step of the model's recipe, and whether it is the object that R handed over."""
    check_handed_over(comparison, model)
    _check_steps(comparison, unnamed(model))
    if unnamed(model) is not model:
        check_names(comparison, model)
    if has_search(model.recipe):
        comparison.skip(SEARCH, "R checks the model that was found, and not the choice of it.")


def _check_steps(comparison: ComparisonTable, model: Any) -> None:
    reduced, last = reduced_form_of(model), model.recipe[-1]
    standardised = centred_if_possible(model._fit)
    with comparison.step(last.verb), comparison.allowing(standardised.floor):
        if reduced is not model:
            with comparison.behind(_label(reduced)):
                _check_steps(comparison, reduced)
                _check_kept(comparison, model, reduced)
        if own := module_for("by_step", last.verb):
            own.check(comparison, model, standardised)
        elif reduced is not model and (last.held or last).verb in _SCHEMES:
            _check_scheme(comparison, model, reduced)
        elif reduced is model and panels.applies(model):
            panels.check(comparison, model)
        elif _is_least_squares(model):
            _check_estimates(comparison, model, standardised)
        else:
            comparison.skip(["this model's own estimates", "bands"], _NO_TWIN)


def _is_least_squares(model: Any) -> bool:
    """Whether R's packages can fit it to the rows as they stand."""
    verbs = {each.verb for each in held_fixed(model.recipe)}
    fit = model._fit
    return verbs <= _ESTIMATORS | _SCHEMES and not (fit.design.sample.absorbs or fit.shares_shocks)


def _label(reduced: Any) -> str:
    if reduced.overid is not None or reduced._is("system") or not _is_least_squares(reduced):
        return "reduced form"
    return "unrestricted VECM" if reduced._is("cointegrated") else "unrestricted VAR"


def _check_kept(comparison: ComparisonTable, model: Any, reduced: Any) -> None:
    """A scheme leaves the equations alone, so those that were checked must be the model's."""
    fit, theirs = model._fit, reduced._fit
    unit = theirs.design.scale[theirs.design.m :] / theirs.design.scale[: theirs.design.m, None]
    own = fit.coef[: fit.design.m] + theirs.reduced @ fit.same_period
    comparison.compare(
        "equations kept", lambda: [own, fit.reduced], [theirs.reduced] * 2, unit=unit
    )


def _check_estimates(comparison: ComparisonTable, model: Any, data: StandardisedData) -> None:
    if model._is("cointegrated"):
        check_vecm(comparison, model, data)
    elif len(model.recipe) == 1:
        _check_unrestricted(comparison, model, data)
    else:
        if not model._is("system"):
            _check_general(comparison, data)
        _check_restricted(comparison, model)


def _check_general(comparison: ComparisonTable, data: StandardisedData) -> None:
    sample = data.sample
    general = cv.var(
        **sample.arguments(), lags=data.lags, trend=sample.trend, weights=sample.weights
    )
    with comparison.behind("unrestricted VAR"):
        _check_unrestricted(comparison, general, centred_if_possible(general._fit))


def _check_unrestricted(comparison: ComparisonTable, model: Any, data: StandardisedData) -> None:
    if reason := beyond_vars(data):
        check_regressions(comparison, model, data)
        check_granger(comparison, model, data)
        comparison.skip(["bands", *_OF_A_VAR], reason)
    else:
        check_reduced_form(comparison, model, data)


def _standardised_data(model: Any) -> StandardisedData:
    """Centring would change a model that has dropped a constant, and which are dropped."""
    fit, last = model._fit, model.recipe[-1]
    const, instruments = fit.design.const, (last.held or last).options.get("instruments")
    kept = const is not None and fit.free[const].all() and "drops_terms" not in last.kind.traits
    return StandardisedData(fit, centred=bool(kept and (instruments is None or instruments[const])))


def _check_restricted(comparison: ComparisonTable, model: Any) -> None:
    fit, data = model._fit, _standardised_data(model)
    plain_subset = fit.impact is None and fit.estimator == "ols" and fit.free.any(axis=0).all()
    if plain_subset and not beyond_vars(data):
        check_reduced_form(comparison, model, data)
    else:
        check_regressions(comparison, model, data)
        comparison.skip("bands", "vars cannot fit this model again in its draws.")


def _check_scheme(comparison: ComparisonTable, model: Any, reduced: Any) -> None:
    check_given_reduced_form(comparison, model, reduced)
    if not _is_least_squares(reduced):
        comparison.skip("bands", "vars cannot draw from this model. Check its irf instead.")
    elif model._is("cointegrated"):
        check_identified_vecm(comparison, model, centred_if_possible(model._fit))
    elif not reduced._fit.unrestricted:
        reason = "vars identifies a restricted VAR with the wrong divisor."
        check_at_estimates(comparison, model, reason)
    else:
        _check_in_vars(comparison, model, _standardised_data(model))


def _check_in_vars(comparison: ComparisonTable, model: Any, data: StandardisedData) -> None:
    reason = beyond_vars(data)
    if model._is_recursive:
        check_regressions(comparison, model, data, dynamics=bool(reason))
    if not reason:
        check_structure(comparison, model, data)
    elif model._is_recursive:
        comparison.skip("bands", reason)
    else:
        check_at_estimates(comparison, model, reason)
