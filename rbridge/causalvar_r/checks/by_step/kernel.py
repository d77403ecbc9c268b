"""One date of a kernel, against weighted least squares in base R."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData, asker

ask = asker(Path(__file__).with_suffix(".R"))


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare the coefficients, the covariance and the effective rows."""
    r = compare_fit(comparison, model, standardised, "kernel_least_squares")
    comparison.compare("effective rows", lambda: model.nobs, r, lambda r: r["rows"])


def compare_fit(
    comparison: ComparisonTable, model: Any, data: StandardisedData, function: str, **more: Any
) -> Any:
    """Compare the coefficients and the covariance with a function's, and return its answer."""
    options, unit, fit = model.recipe[-1].options, data.unit, model._fit
    whole = options["whole"]
    terms = whole.terms(0, len(whole.values))
    spec = {
        "y": whole.values / unit,
        "terms": terms if terms.size else None,
        "weights": np.ones(len(terms)) if whole.weights is None else whole.weights,
        "unit": whole.unit_of,
        "date": whole.date_of,
        "p": model.lags,
        "centre": options["centre"],
        "bandwidth": min(options["bandwidth"], 1e100),
    }
    r = ask(function, spec | more)
    regressors = np.concatenate([np.tile(unit, model.lags), np.ones(terms.shape[1])])
    coef, sigma = fit.reduced * regressors[:, None] / unit, fit.sigma / np.outer(unit, unit)
    comparison.compare("coefficients", lambda: coef, r, lambda r: r["coef"])
    comparison.compare("covariance", lambda: sigma, r, lambda r: r["sigma"])
    return r
