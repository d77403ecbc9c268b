"""Models that no R package fits as a whole: their equations, and their likelihood."""

from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.recipe import held_fixed
from causalvar.models.base.error_correction import ErrorCorrection
from causalvar_r.checks import common
from causalvar_r.checks.comparison import CLOSED_FORM, ITERATED, ComparisonTable
from causalvar_r.checks.standardised import StandardisedData

_DYNAMICS = ("responses", "variance decomposition")
_NO_DYNAMICS = "vars needs two variables and a lag."
# systemfit builds the stacked system whole, in every iteration.
_MOST_SYSTEM_CELLS = 5e6


def _has_dynamics(standardised: StandardisedData) -> bool:
    return standardised.k > 1 and standardised.lags > 0


def check_regressions(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    *,
    dynamics: bool = True,
) -> None:
    """The equations against lm or systemfit, and the responses that vars makes of R's estimates."""
    fit, design = model._fit, model._fit.design
    estimator = (fit.base or fit).estimator
    spec = {"free": fit.free, "estimator": estimator, "structural": fit.impact is not None}
    if estimator in ("2sls", "3sls"):
        spec["instruments"] = held_fixed(model.recipe)[-1].options["instruments"]
    if isinstance(design, ErrorCorrection):
        rows = np.r_[standardised.unit, ([1.0] if design.restricted else [])]
        spec |= {"restricted": design.restricted or "", "beta": design.beta * rows[:, None]}
    rows, count = design.nobs * design.k, fit.free.sum()
    if estimator != "ols" and rows * max(rows / 10, count) > _MOST_SYSTEM_CELLS:
        r = "the system is too large for systemfit."
    else:
        r = standardised.ask(
            "regressions", **spec, dynamics=dynamics and _has_dynamics(standardised)
        )
    if isinstance(r, str):
        return comparison.skip(["coefficients", "standard errors", *_DYNAMICS], f"R stops: {r}")
    tolerance = ITERATED if estimator == "fiml" else CLOSED_FORM
    common.check_coefficients(comparison, model, standardised, r, tolerance=tolerance)
    if dynamics:
        _check_dynamics(comparison, model, standardised, r, tolerance=tolerance)
    return None


def _check_dynamics(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData, r: Any, **options: Any
) -> None:
    if _has_dynamics(standardised):
        common.check_responses(
            comparison, model, standardised, r, parts=("responses", "shares"), **options
        )
    else:
        comparison.skip(_DYNAMICS, _NO_DYNAMICS)


def check_granger(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Each variable's Granger test in an unrestricted VAR, against lm on the same rows."""
    if _has_dynamics(standardised):
        comparison.compare_tests(
            "Granger tests",
            lambda: [cv.granger(model, name, cov="classic") for name in model.names],
            standardised.ask("granger_tests"),
        )


def check_at_estimates(comparison: ComparisonTable, model: Any, reason: str) -> None:
    """What R makes of our coefficients and impact, where it cannot estimate them."""
    fit, standardised = model._fit, StandardisedData(model._fit, centred=False)
    unit, parts = standardised.unit, model._parts
    sizes = np.diag(standardised.regressor_map(levels=True))[: len(fit.levels), None]
    spec = {"coef": fit.levels / sizes / unit, "impact": fit.root / unit[:, None]}
    if "tails" in parts:
        spec["tails"] = model.tails["df"].to_numpy()
    elif "variance_ratios" in parts:
        spec |= {"before": fit.breaks[0], "ratios": model.variance_ratios.to_numpy()}
    r = standardised.ask(
        "at_estimates", **spec, divisor=fit.design.divisor, dynamics=_has_dynamics(standardised)
    )
    if isinstance(r, str):
        return comparison.skip(["log-likelihood", *_DYNAMICS], f"R stops: {r}")
    comparison.suffix = " at our estimates"
    loglik = model.loglik + model.nobs * np.log(unit).sum()
    comparison.compare("log-likelihood", lambda: loglik, r["loglik"])
    _check_dynamics(comparison, model, standardised, r)
    comparison.suffix = ""
    if "tails" in parts:
        comparison.compare("likelihood, at least as high", lambda: np.maximum(r["gain"], 0), 0.0)
    if "variance_ratios" in parts:
        comparison.compare("variance ratios", lambda: np.sort(model.variance_ratios), r["ratios"])
    return comparison.skip(["a fresh fit in R", "bands"], reason)
