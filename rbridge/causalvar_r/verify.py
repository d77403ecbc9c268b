"""The cross-check: one model or result here and in R, quantity by quantity."""

from typing import Any

import causalvar as cv
from causalvar.core.errors import ModelError, collected_warnings
from causalvar.io.dates.labels import date_label
from causalvar.models.base.model import Model, fit_of
from causalvar.projections.result import Projections
from causalvar.study.crosscheck_result import CrossCheck
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.models import check_handed_over, check_model, module_for
from causalvar_r.checks.results.calls import call_of
from causalvar_r.checks.standardised import ask, centred_if_possible
from causalvar_r.session import HOW_TO_ADD_R, RError

# Verbs that share a module of checks. The others have one of their own name.
_MODULES = {"irf": "paths", "fevd": "paths", "granger": "causality", "geweke": "causality"}
_MOST_CASES = 3


def crosscheck(model: cv.Result, *, made_from: Model | None = None) -> CrossCheck:
    """Compute a model or a result again in R, and compare every quantity that R has for it.

    A result is checked with its own options, and its model too. Bands are compared draw for draw,
    on the same residual rows. R gets neutral names and scaled data, since vars goes wrong on some
    names, units and means; its answers are converted back. What no R package fits is checked by a
    few lines of base R. What R lacks or gets wrong is listed as not compared, and a search or a
    chain always is.

    Parameters
    ----------
    model : model or result
        A fitted model; local projections; or responses, variance shares, a Granger test, Geweke's
        measures, a forecast, a rank test, connectedness or a counterfactual. Of many Cases, the
        first, the middle and the last are checked.
    made_from : model, optional
        The model behind a result that was stored without it, as by an early release.

    Returns
    -------
    CrossCheck
        With ``verdict``: "passed" if every step of the recipe and the result itself were compared
        and nothing differs, "failed" if anything does, and otherwise "not checked". Also ``table``
        (``quantity error tolerance status reason``), and ``ok``, which says only that something
        was compared and nothing differs.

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
    if not isinstance(model, cv.Result):
        fit_of(model, "crosscheck")
    versions = ask("versions")
    if not isinstance(versions, dict):
        raise RError(f"the cross-check needs R's package vars. {HOW_TO_ADD_R}")
    comparison = ComparisonTable()
    # The model's doubts were raised when it was made.
    with collected_warnings():
        _check(comparison, model, made_from)
    return CrossCheck(table=comparison.table(), versions=versions, _unchecked=comparison.unchecked)


def _check(comparison: ComparisonTable, result: Any, made_from: Any) -> None:
    if isinstance(result, cv.Cases) and result._call is None:
        _check_cases(comparison, result, made_from)
    elif isinstance(result, Model):
        if isinstance(result, cv.SEM):
            fit_of(result, "crosscheck")
        check_model(comparison, result)
    elif isinstance(result, Projections):
        check_handed_over(comparison, result)
        with comparison.step("local_projections"):
            comparison.extend(module_for("by_step", "projections").check_projections(result))
    else:
        verb, model, options = call_of(result, made_from)
        checks = module_for("results", _twin_of(result, verb, options))
        with comparison.step(verb), comparison.allowing(centred_if_possible(model._fit).floor):
            if checks is None:
                comparison.skip("this result", "R has no twin of it here.")
            else:
                checks.check(comparison, result, model, options)
        with comparison.behind("model"):
            check_model(comparison, model)


def _twin_of(result: Any, verb: str, options: dict[str, Any]) -> str:
    """The name of the module that checks a result."""
    if isinstance(result, cv.Cases):
        return "regimes"
    if isinstance(result, cv.Responses) and options.get("exog") is not None:
        return "exog"
    return _MODULES.get(verb, verb)


def _check_cases(comparison: ComparisonTable, cases: cv.Cases, made_from: Any) -> None:
    if made_from is not None and not isinstance(made_from, cv.Cases):
        raise ModelError("for Cases of results, made_from must be the Cases of their models.")
    labels = cases.labels
    if len(labels) > _MOST_CASES:
        comparison.skip(f"{len(labels) - _MOST_CASES} other cases", "Check one by its label.")
        labels = [labels[0], labels[len(labels) // 2], labels[-1]]
    for label in labels:
        with comparison.behind(date_label(label)):
            _check(comparison, cases[label], None if made_from is None else made_from[label])
    if isinstance(difference := cases._parts.get("difference"), Projections):
        with comparison.behind("difference"):
            _check(comparison, difference, None)
    elif difference is not None:
        comparison.skip("the difference", "R checks each case alone.")
