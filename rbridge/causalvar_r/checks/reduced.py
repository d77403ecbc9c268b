"""A VAR or a subset VAR against vars."""

from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.types import Array
from causalvar.models.var.lags import CRITERIA
from causalvar_r.checks import common
from causalvar_r.checks.comparison import ITERATED, Ledger
from causalvar_r.checks.estimates import check_regressions
from causalvar_r.checks.standardised import Neutral


def beyond_vars(neutral: Neutral, *, weights: bool = True) -> str | None:
    """Why vars cannot fit a VAR to this sample, if it cannot."""
    if weights and neutral.sample.weights is not None:
        return "vars has no weights."
    if neutral.sample.is_broken:
        return "vars has no gaps and no panels."
    if not neutral.seasons_in_turn:
        return "vars has no seasons that follow the calendar."
    if neutral.k == 1 or neutral.lags == 0:
        return "vars needs two variables and a lag."
    return "vars fails with two seasons." if neutral.sample.season == 2 else None


def check_reduced_form(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    """Everything that vars has for a VAR, or for a subset VAR by OLS."""
    fit = model._fit
    mask = None if fit.unrestricted else fit.free[: fit.design.m]
    r = neutral.ask("reduced_form", mask=mask)
    if isinstance(r, str):
        ledger.skip("the results of vars", f"R stops: {r}")
        check_regressions(ledger, model, neutral)
        return
    unit, horizon = neutral.unit, neutral.horizon
    common.check_coefficients(ledger, model, neutral, r)
    ledger.compare("residuals", lambda: model.resid, r["resid"] * unit, unit=unit)
    ledger.compare(
        "log-likelihood", lambda: model.loglik + model.nobs * np.log(unit).sum(), r["loglik"]
    )
    ledger.compare("roots", lambda: model.roots, r["roots"])
    parts = ["responses", "bands", *["shares"] * (mask is None)]
    common.check_responses(ledger, model, neutral, r, parts=parts, reselect=False)
    ledger.compare(
        "reduced-form responses",
        lambda: cv.irf(model, horizon, draws=0, orthogonal=False).point,
        r["reduced_responses"],
        lambda paths: paths * unit[:, None] / unit,
        unit=unit[:, None] / unit,
    )
    ledger.compare(
        "cumulative responses",
        lambda: cv.irf(model, horizon, draws=0, cumulative=True).point,
        r["cumulative"],
        lambda paths: paths * unit[:, None],
        unit=unit[:, None],
    )
    common.check_forecasts(ledger, model, neutral, r["forecasts"], intervals=mask is None)
    common.check_residual_tests(ledger, model, neutral, r, portmanteau_df=mask is None)
    _check_cusum(ledger, model, r)
    if mask is None:
        ledger.compare(
            "generalised responses",
            lambda: cv.irf(model, horizon, draws=0, generalised=True).point,
            r["generalised"],
            lambda paths: paths * unit[:, None],
            unit=unit[:, None],
        )
        _check_lag_choice(ledger, neutral)
        _check_causality(ledger, model, r)
        return
    ledger.skip(
        ["variance decomposition", "forecast intervals"], "vars mixes divisors in a restricted VAR."
    )
    ledger.skip(["Granger tests", "instantaneous tests"], "vars tests the unrestricted fit.")
    last = model.recipe[-1]
    if len(model.recipe) == 2 and "drops_terms" in last.kind.traits:
        ledger.compare(
            "regressors kept",
            lambda: mask,
            neutral.ask("thinned", threshold=last.options["threshold"]),
        )


def _check_cusum(ledger: Ledger, model: Any, r: dict[str, Any]) -> None:
    def aligned(paths: dict[str, Array]) -> Array:
        # R's OLS paths begin with a 0.
        return np.column_stack([path[-model.nobs :] for path in paths.values()])

    ledger.compare("OLS CUSUM", lambda: cv.stability(model).ols_cusum, r["ols_cusum"], aligned)
    ledger.compare(
        "recursive CUSUM",
        lambda: cv.stability(model).recursive_cusum,
        r["recursive_cusum"],
        aligned,
        tolerance=ITERATED,
    )


def _check_lag_choice(ledger: Ledger, neutral: Neutral) -> None:
    try:
        ours = cv.select_lags(**neutral.sample.arguments(), trend=neutral.sample.trend)
    except cv.CausalVarError as refusal:
        ledger.skip(["lag criteria", "lag choice"], f"causalvar declines: {refusal}")
        return
    r = neutral.ask("lag_choice", most=len(ours.table))
    shift = 2 * np.log(neutral.unit).sum()
    with np.errstate(divide="ignore"):
        table = ours.table.assign(fpe=np.log(ours.table["fpe"]))[list(CRITERIA)] - shift
    # In extreme units the determinant in FPE leaves the range of a float.
    columns = 4 if np.abs(table["fpe"] + shift).max() < 700 else 3

    def logged(found: dict[str, Array]) -> Array:
        return np.vstack([found["criteria"][:3], np.log(found["criteria"][3])]).T[:, :columns]

    ledger.compare("lag criteria", lambda: table.iloc[:, :columns], r, logged)
    ledger.compare(
        "lag choice",
        lambda: [ours.best[name] for name in CRITERIA],
        r,
        lambda found: found["selection"],
    )


def _check_causality(ledger: Ledger, model: Any, r: dict[str, Any]) -> None:
    names = model.names
    ledger.compare_tests(
        "Granger tests", lambda: [cv.granger(model, name) for name in names], r["granger"]
    )
    ledger.compare_tests(
        "Granger test, HC3", lambda: cv.granger(model, names[0], cov="hc3"), r["robust"]
    )
    ledger.compare_tests(
        "instantaneous tests",
        lambda: [cv.instantaneous(model, name) for name in names],
        r["instantaneous"],
    )
