"""A panel with absorbed constants, a jackknife or errors by date, against R's lm."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.models.base.design import Design
from causalvar.models.base.fit import JACKKNIFE
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData

_SCRIPT = Path(__file__).with_name("panels.R")


def applies(model: Any) -> bool:
    """Whether it is such a panel, and each equation a regression on its own columns."""
    fit = model._fit
    by_equation = fit.estimator in ("ols", JACKKNIFE) and type(fit.design) is Design
    own = fit.base is None or (fit.base.unrestricted and model._is_recursive)
    return by_equation and own and (fit.design.sample.absorbs or fit.shares_shocks)


def check(comparison: ComparisonTable, model: Any) -> None:
    """The coefficients, their standard errors and a reduced form's ``sigma``."""
    fit, design, sample = model._fit, model._fit.design, model._fit.design.sample
    data = StandardisedData(fit, centred=sample.absorbs)
    terms = sample.terms(0, len(sample.values))
    term_unit = np.maximum(np.abs(terms).max(axis=0), np.finfo(float).tiny)
    theirs = data.ask(
        "panel",
        _SCRIPT,
        terms=terms / term_unit if terms.size else None,
        date=sample.date_of,
        free=1.0 * fit.free,
        absorbs_units=sample.absorbs_units,
        time_effects=sample.time_effects,
        jackknife=fit.estimator == JACKKNIFE,
        by_date=fit.shares_shocks,
    )
    cells = data.unit / np.concatenate([*[data.unit] * design.lags, term_unit, data.unit])[:, None]
    quantities = {"coefficients": ("coef", fit.coef, cells)}
    if fit.estimator == JACKKNIFE:
        comparison.skip("standard errors", "lm has none for the jackknife.")
    else:
        quantities["standard errors"] = ("stderr", model._stderr, cells)
    if fit.impact is None:
        quantities["sigma"] = ("sigma", fit.sigma, np.outer(data.unit, data.unit))
    for quantity, (name, ours, unit) in quantities.items():
        found = theirs if isinstance(theirs, str) else np.reshape(theirs[name], ours.shape)
        comparison.compare(quantity, (ours / unit).copy, found)
    comparison.skip("bands", "vars cannot draw from a panel.")
