"""A threshold VAR against a plain search in base R, and against tsDyn's TVAR and TVAR.sim."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar_r import session
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData

ask = functools.partial(session.call, Path(__file__).with_suffix(".R"), "answer")

_STEPS = 40


def specification(model: Any) -> tuple[dict[str, Any], Array]:
    """The model as R is asked about it, and the units that its data are divided by."""
    own, sample = model._switching, model._switching.sample
    # Powers of two change no digit, so that no row crosses the threshold.
    unit = 2.0 ** np.round(np.log2(sample.values.std(axis=0)))
    spec = {
        "y": sample.values / unit,
        "period": sample.periods,
        "lags": own.lags,
        "delay": own.delay,
        "state": own.state + 1,
        "include": sample.trend,
        "order": np.add(own.order, 1),
        "trim": own.trim,
        "threshold": None if own.threshold is None else float(own.threshold / unit[own.state]),
    }
    return spec, unit


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare the threshold, both regimes, and a path on which they switch."""
    own, estimate = model._switching, model._estimate
    sample, regimes = own.sample, model.regimes.values()
    spec, unit = specification(model)
    per = np.r_[np.tile(unit, own.lags), np.ones(len(sample.term_labels))]
    found = ask("search", spec)

    def compare(quantity: str, ours: Any, theirs: Any, part: str) -> None:
        comparison.compare(quantity, lambda: ours, theirs, lambda answer: answer[part])

    compare("threshold", model.threshold / unit[own.state], found, "threshold")
    compare("rows by regime", [each.nobs for each in regimes], found, "nobs")
    coef = [each._fit.reduced * per[:, None] / unit for each in regimes]
    compare("coefficients by regime", np.vstack(coef), found, "coef")
    impact = [each._fit.orthogonal_impact / unit[:, None] for each in regimes]
    compare("impact by regime", np.vstack(impact), found, "impact")
    if "linearity" in model._parts:
        compare("likelihood ratio against linearity", model.linearity.statistic, found, "ratio")
        comparison.skip("p-value of linearity", "It comes from our own bootstrap.")
    if sample.is_broken or own.delay > own.lags or own.design.k == 1:
        return comparison.skip(
            "a path on which regimes switch",
            "tsDyn takes no gaps, no delay beyond the lags, and no single variable.",
        )
    resid, level = model.resid.to_numpy(), own.rows(sample.values)[1]
    # Other errors than the fitted ones, so that the path is not the data.
    errors = resid[::-1][:_STEPS]
    between = (level[model._is_low].max() + level[~model._is_low].min()) / 2
    theirs = ask(
        "by_tsdyn", spec | {"between": float(between / unit[own.state]), "errors": errors / unit}
    )
    compare("residuals, by tsDyn", resid / unit, theirs, "resid")
    as_given = estimate._replace(threshold=between, impact=np.array([np.eye(len(unit))] * 2))
    inputs = np.hstack([own.terms[: len(errors)], errors])[..., None]
    path = own.paths(as_given, sample.values[: own.lags, :, None], inputs)[..., 0]
    return compare("a path on which regimes switch", path / unit, theirs, "path")
