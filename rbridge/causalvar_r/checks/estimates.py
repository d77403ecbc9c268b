"""Models that no R package fits as a whole: their equations, and their likelihood."""

from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.recipe import held_fixed
from causalvar.models.base.error_correction import ErrorCorrection
from causalvar_r.checks import common
from causalvar_r.checks.comparison import CLOSED_FORM, ITERATED, Ledger
from causalvar_r.checks.standardised import Neutral

_DYNAMICS = ("responses", "variance decomposition")
_NO_DYNAMICS = "vars needs two variables and a lag."
# systemfit builds the stacked system whole, in every iteration.
_MOST_SYSTEM_CELLS = 5e6


def _has_dynamics(neutral: Neutral) -> bool:
    return neutral.k > 1 and neutral.lags > 0


def check_regressions(
    ledger: Ledger, model: Any, neutral: Neutral, *, dynamics: bool = True
) -> None:
    """The equations against lm or systemfit, and the responses that vars makes of R's estimates."""
    fit, design = model._fit, model._fit.design
    estimator = (fit.base or fit).estimator
    spec = {"free": fit.free, "estimator": estimator, "structural": fit.impact is not None}
    if estimator in ("2sls", "3sls"):
        spec["instruments"] = held_fixed(model.recipe)[-1].options["instruments"]
    if isinstance(design, ErrorCorrection):
        rows = np.r_[neutral.unit, [1.0] * bool(design.restricted)]
        spec |= {"restricted": design.restricted or "", "beta": design.beta * rows[:, None]}
    rows, count = design.nobs * design.k, fit.free.sum()
    if estimator != "ols" and rows * max(rows / 10, count) > _MOST_SYSTEM_CELLS:
        r = "the system is too large for systemfit."
    else:
        r = neutral.ask("regressions", **spec, dynamics=dynamics and _has_dynamics(neutral))
    if isinstance(r, str):
        return ledger.skip(["coefficients", "standard errors", *_DYNAMICS], f"R stops: {r}")
    tolerance = ITERATED if estimator == "fiml" else CLOSED_FORM
    common.check_coefficients(ledger, model, neutral, r, tolerance=tolerance)
    if dynamics:
        _check_dynamics(ledger, model, neutral, r, tolerance=tolerance)
    return None


def _check_dynamics(ledger: Ledger, model: Any, neutral: Neutral, r: Any, **options: Any) -> None:
    if _has_dynamics(neutral):
        common.check_responses(ledger, model, neutral, r, parts=("responses", "shares"), **options)
    else:
        ledger.skip(_DYNAMICS, _NO_DYNAMICS)


def check_granger(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    """Each variable's Granger test in an unrestricted VAR, against lm on the same rows."""
    if _has_dynamics(neutral):
        ledger.compare_tests(
            "Granger tests",
            lambda: [cv.granger(model, name) for name in model.names],
            neutral.ask("granger_tests"),
        )


def check_at_estimates(ledger: Ledger, model: Any, reason: str) -> None:
    """What R makes of our coefficients and impact, where it cannot estimate them."""
    fit, neutral = model._fit, Neutral(model._fit, centred=False)
    unit, parts = neutral.unit, model._parts
    sizes = np.diag(neutral.regressor_map(levels=True))[: len(fit.levels), None]
    spec = {"coef": fit.levels / sizes / unit, "impact": fit.root / unit[:, None]}
    if "tails" in parts:
        spec["tails"] = model.tails["df"].to_numpy()
    elif "variance_ratios" in parts:
        spec |= {"before": fit.breaks[0], "ratios": model.variance_ratios.to_numpy()}
    r = neutral.ask(
        "at_estimates", **spec, divisor=fit.design.divisor, dynamics=_has_dynamics(neutral)
    )
    if isinstance(r, str):
        return ledger.skip(["log-likelihood", *_DYNAMICS], f"R stops: {r}")
    ledger.suffix = " at our estimates"
    loglik = model.loglik + model.nobs * np.log(unit).sum()
    ledger.compare("log-likelihood", lambda: loglik, r["loglik"])
    _check_dynamics(ledger, model, neutral, r)
    ledger.suffix = ""
    if "tails" in parts:
        ledger.compare("likelihood, at least as high", lambda: np.maximum(r["gain"], 0), 0.0)
    if "variance_ratios" in parts:
        ledger.compare("variance ratios", lambda: np.sort(model.variance_ratios), r["ratios"])
    return ledger.skip(["a fresh fit in R", "bands"], reason)
