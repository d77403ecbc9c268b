"""A VAR or a subset VAR against vars."""

from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.types import Array
from causalvar.models.var.lags import CRITERIA
from causalvar_r.checks import common
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.estimates import check_regressions
from causalvar_r.checks.standardised import StandardisedData


def beyond_vars(standardised: StandardisedData, *, weights: bool = True) -> str | None:
    """Why vars cannot fit a VAR to this sample, if it cannot."""
    if weights and standardised.sample.weights is not None:
        return "vars has no weights."
    if standardised.sample.is_broken:
        return "vars has no gaps and no panels."
    if not standardised.seasons_in_turn:
        return "vars has no seasons that follow the calendar."
    if standardised.k == 1 or standardised.lags == 0:
        return "vars needs two variables and a lag."
    return "vars fails with two seasons." if standardised.sample.season == 2 else None


def check_reduced_form(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData
) -> None:
    """Everything that vars has for a VAR, or for a subset VAR by OLS."""
    fit = model._fit
    mask = None if fit.unrestricted else fit.free[: fit.design.m]
    r = standardised.ask("reduced_form", mask=mask)
    if isinstance(r, str):
        comparison.skip("the results of vars", f"R stops: {r}")
        check_regressions(comparison, model, standardised)
        return
    unit, horizon = standardised.unit, standardised.horizon
    common.check_coefficients(comparison, model, standardised, r)
    comparison.compare("residuals", lambda: model.resid, r["resid"] * unit, unit=unit)
    comparison.compare(
        "log-likelihood", lambda: model.loglik + model.nobs * np.log(unit).sum(), r["loglik"]
    )
    comparison.compare("roots", lambda: model.roots, r["roots"])
    parts = ["responses", "bands", *(["shares"] if mask is None else [])]
    common.check_responses(comparison, model, standardised, r, parts=parts, reselect=False)
    comparison.compare(
        "reduced-form responses",
        lambda: cv.irf(model, horizon, draws=0, orthogonal=False).point,
        r["reduced_responses"],
        lambda paths: paths * unit[:, None] / unit,
        unit=unit[:, None] / unit,
    )
    comparison.compare(
        "cumulative responses",
        lambda: cv.irf(model, horizon, draws=0, cumulative=True).point,
        r["cumulative"],
        lambda paths: paths * unit[:, None],
        unit=unit[:, None],
    )
    common.check_forecasts(comparison, model, standardised, r["forecasts"], intervals=mask is None)
    common.check_residual_tests(comparison, model, standardised, r, portmanteau_df=mask is None)
    _check_cusum(comparison, model, r)
    if mask is None:
        comparison.compare(
            "generalised responses",
            lambda: cv.irf(model, horizon, draws=0, generalised=True).point,
            r["generalised"],
            lambda paths: paths * unit[:, None],
            unit=unit[:, None],
        )
        _check_lag_choice(comparison, standardised)
        _check_causality(comparison, model, r)
        return
    comparison.skip(
        ["variance decomposition", "forecast intervals"], "vars mixes divisors in a restricted VAR."
    )
    comparison.skip(["Granger tests", "instantaneous tests"], "vars tests the unrestricted fit.")
    last = model.recipe[-1]
    if len(model.recipe) == 2 and "drops_terms" in last.kind.traits:
        comparison.compare(
            "regressors kept",
            lambda: mask,
            standardised.ask("thinned", threshold=last.options["threshold"]),
        )


def _check_cusum(comparison: ComparisonTable, model: Any, r: dict[str, Any]) -> None:
    def aligned(paths: dict[str, Array]) -> Array:
        # R's OLS paths begin with a 0.
        return np.column_stack([path[-model.nobs :] for path in paths.values()])

    comparison.compare("OLS CUSUM", lambda: cv.stability(model).ols_cusum, r["ols_cusum"], aligned)
    comparison.compare(
        "recursive CUSUM",
        lambda: cv.stability(model).recursive_cusum,
        r["recursive_cusum"],
        aligned,
        tolerance=ITERATED,
    )


def _check_lag_choice(comparison: ComparisonTable, standardised: StandardisedData) -> None:
    try:
        ours = cv.select_lags(**standardised.sample.arguments(), trend=standardised.sample.trend)
    except cv.CausalVarError as refusal:
        comparison.skip(["lag criteria", "lag choice"], f"causalvar declines: {refusal}")
        return
    r = standardised.ask("lag_choice", most=len(ours.table))
    shift = 2 * np.log(standardised.unit).sum()
    with np.errstate(divide="ignore"):
        table = ours.table.assign(fpe=np.log(ours.table["fpe"]))[list(CRITERIA)] - shift
    # In extreme units the determinant in FPE leaves the range of a float.
    columns = 4 if np.abs(table["fpe"] + shift).max() < 700 else 3

    def logged(found: dict[str, Array]) -> Array:
        return np.vstack([found["criteria"][:3], np.log(found["criteria"][3])]).T[:, :columns]

    comparison.compare("lag criteria", lambda: table.iloc[:, :columns], r, logged)
    comparison.compare(
        "lag choice",
        lambda: [ours.best[name] for name in CRITERIA],
        r,
        lambda found: found["selection"],
    )


def _check_causality(comparison: ComparisonTable, model: Any, r: dict[str, Any]) -> None:
    names = model.names
    comparison.compare_tests(
        "Granger tests", lambda: [cv.granger(model, name) for name in names], r["granger"]
    )
    comparison.compare_tests(
        "Granger test, HC3", lambda: cv.granger(model, names[0], cov="hc3"), r["robust"]
    )
    comparison.compare_tests(
        "instantaneous tests",
        lambda: [cv.instantaneous(model, name) for name in names],
        r["instantaneous"],
    )
