"""A proxy SVAR against R's ivreg and sandwich."""

import functools
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

import causalvar as cv
from causalvar.core.types import Array
from causalvar.identification.instruments.bands import instrument_of
from causalvar.models.base.model import Model
from causalvar_r import session
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.results.paths import check_dynamics
from causalvar_r.checks.standardised import StandardisedData

# Call a function of the script on a specification. If R stops, the answer is its message.
ask = functools.partial(session.call, Path(__file__).with_name("instruments.R"), "answer")

_TESTS = ("Wald statistic", "Anderson-Rubin sets on impact")


def z_scores(columns: Array) -> Array:
    """Columns with a mean of 0 and, unless they are constant, a standard deviation of 1."""
    spread = np.nanstd(columns, axis=0)
    return (columns - np.nanmean(columns, axis=0)) / np.where(spread > 0, spread, 1.0)


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """All that follows from the reduced form's residuals."""
    fit, unit, strength = model._fit, standardised.unit, model.strength
    design, statistics = fit.design, strength[["f", "robust_f", "full_f"]].dropna(axis="columns")
    regressors = design.rows()[:, : design.m] * design.root_weights
    spec = {
        "u": fit.weighted_resid / unit,
        "z": z_scores(instrument_of(model).on(design.row_labels)),
        "x": z_scores(regressors) if design.m else np.zeros((design.nobs, 1)),
        "targets": np.add(fit.shock_labels.anchors, 1),
        "sigma": fit.sigma / np.outer(unit, unit),
        "lag_matrices": fit.lag_matrices * unit / unit[:, None],
        "horizon": standardised.horizon,
        "room": "full_f" in statistics,
    }
    ours, theirs = cv.irf(model, standardised.horizon, draws=0).point, ask("responses", spec)
    unit = unit[:, None]
    comparison.compare("impact", lambda: model.impact, theirs, lambda r: r[0] * unit, unit=unit)
    if model._is("factors"):
        check_dynamics(comparison, model)
    else:
        comparison.compare("responses", lambda: ours, theirs, lambda r: r * unit, unit=unit)
    comparison.compare("first-stage F", lambda: statistics, ask("strength", spec))
    plain = len(model.recipe) == 2 and not model._is_posterior and not design.sample.units
    centred = design.const is not None and design.sample.weights is None
    if plain and centred and list(strength["nobs"]) == [design.nobs] and design.k > 1:
        _check_tests(comparison, model, spec)
    else:
        comparison.skip(
            _TESTS, "sandwich has them only for one instrument without holes, in a plain VAR."
        )
    comparison.skip("bands", "vars cannot resample an instrument.")


def _check_tests(comparison: ComparisonTable, model: Model, spec: dict[str, Any]) -> None:
    """R's test must put each end of a set at the critical value; a low level makes it finite."""
    statistic, (target,) = model._parts["strength"]["wald"].iloc[0], model._fit.shock_labels.anchors
    comparison.compare(_TESTS[0], lambda: statistic, ask("moment_tests", spec), lambda r: r[target])
    critical = min(statistic / 2, 2.0)
    sets = cv.irf(model, 0, size=1, interval="anderson-rubin", level=special.chdtr(1, critical))
    resid = model._fit.resid
    ends = [resid - np.outer(resid[:, target], end[0]) for end in sets.bands[sets.level or 0]]
    rests = np.hstack([np.delete(rest, target, axis=1) for rest in ends])
    theirs = ask("moment_tests", spec | {"u": rests / rests.std(axis=0)})
    comparison.compare(_TESTS[1], lambda: np.full(rests.shape[1], critical), theirs)
