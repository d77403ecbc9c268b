"""Whether the accepted draws of a model meet their restrictions, as base R computes those."""

from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from causalvar.identification.signs.restrictions import SignRestrictions
from causalvar.identification.signs.summaries import accepted_of
from causalvar.resampling.settings import settings_for
from causalvar_r.checks.by_step.max_share import ask
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData

_MOST_DRAWS = 100
# The horizon by which R knows a restriction on a shock's own equation.
_IN_EQUATION = -2


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """The model that is shown, and its first accepted draws."""
    fit, unit, horizon = model._fit, standardised.unit, standardised.horizon
    restrictions, count = (
        model.recipe[-1].options["restrictions"],
        min(model.draw_count, _MOST_DRAWS),
    )
    settings = settings_for(model.nobs, count, seed=model.seed)
    draws = accepted_of(model, restrictions, settings)[0].draws(0, count)
    impact = np.concatenate([[model.impact], draws.orthogonal_impact]) / unit[:, None]
    spec = {
        "rules": _rules(restrictions, unit),
        "lag_matrices": np.concatenate([[fit.lag_matrices], draws.lag_matrices])
        * unit
        / unit[:, None],
        "sigma": np.concatenate([[fit.sigma], draws.sigma]) / np.outer(unit, unit),
        "impact": impact,
        "horizon": horizon,
    }
    theirs, models = ask("accepted", spec), len(impact)
    # Against 1, since an error is measured relative to what is expected.
    comparison.compare(
        "draws meet their signs, zeros, bounds and equations",
        lambda: np.ones(models),
        theirs,
        lambda r: 1 + r["broken"],
    )
    comparison.compare(
        "their shocks are uncorrelated, with a variance of 1",
        lambda: np.tile(np.eye(impact.shape[2]).ravel(), models),
        theirs,
        lambda r: r["covariance"],
    )
    shown = cv.irf(model, horizon, draws=0)
    if shown.names == model.names:
        drawn = cv.irf(model, horizon, draws=count, seed=model.seed, keep_draws=True).draws
        paths = np.concatenate([[shown.point], np.asarray(drawn)]) / unit[:, None]
        # R lays out each model's array with its first axis running fastest.
        in_r = paths.transpose(0, 3, 2, 1).ravel()
        comparison.compare(
            "responses, draw for draw", lambda: in_r, theirs, lambda r: r["responses"]
        )
    comparison.skip(
        ["the law of the draws", *(["narratives"] if restrictions.episodes else [])],
        "R is given the accepted draws, and makes none of its own.",
    )


def _rules(restrictions: SignRestrictions, unit: Array) -> dict[str, Array]:
    """The restrictions as columns, counted from 1, with the limits in R's units."""
    rows = [
        (each.shock, each.variable, each.horizon, each.cumulative, each.sign, -1, 0.0)
        for each in restrictions.responses
    ]
    rows += [
        (each.shock, each.variable, _IN_EQUATION, False, each.sign, -1, 0.0)
        for each in restrictions.equation
    ]
    for each in restrictions.bounds:
        per, divisor = (-1, 1.0) if each.per is None else (each.per, unit[each.per])
        limit = each.limit / unit[each.variable] * divisor
        rows.append(
            (each.shock, each.variable, each.horizon, each.cumulative, each.sign, per, limit)
        )
    columns = ["shock", "variable", "horizon", "cumulative", "sign", "per", "limit"]
    table = pd.DataFrame(rows, columns=columns, dtype=float)
    table[["shock", "variable", "per"]] += 1
    return {name: table[name].to_numpy() for name in columns}
