"""Local projections against R's ivreg and sandwich, on rows that R lags for itself."""

from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.data.sample import TRENDS
from causalvar_r.checks.by_step.proxy import ask, z_scores
from causalvar_r.checks.comparison import ComparisonTable


def check_projections(result: Any) -> ComparisonTable:
    """Compare the horizons that the result prints. It may be one state's, or their difference."""
    own, horizons = result._regressions, result._rows(None)
    values, spread = own.sample.values, np.nanstd(own.sample.values, axis=0)
    floor = 100 * np.finfo(float).eps * (np.nanmax(np.abs(values), axis=0) / spread).max()
    spec, staged = _specification(result), []
    if result.first_stage is not None:
        # An impulse that is its own instrument has no first stage on impact.
        staged = horizons[own.instrument is None :]
    answers = {
        h: ask(
            "projection", spec | {"h": h, "bandwidth": own.bandwidth(h), "first_stage": h in staged}
        )
        for h in horizons
    }
    stop = next((each for each in answers.values() if isinstance(each, str)), None)
    comparison, unit = ComparisonTable(float(floor)), spread[own.outcomes] / spread[own.impulse]

    def compare(quantity: str, ours: Array, part: str, unit: Any = 1.0, at: Any = horizons) -> None:
        theirs = stop or np.array([np.ravel(answers[h][part]) for h in at]) * unit
        comparison.compare(quantity, lambda: ours[at], theirs, unit=unit)

    size = result._sizes[0]
    compare("responses", result.point[..., 0] / size, "point", unit)
    compare("standard errors", result.stderr[..., 0] / abs(size), "stderr", unit)
    compare("rows used", result._nobs_by_response, "nobs")
    if staged:
        compare("first-stage F", result.first_stage.to_numpy(), "first_stage", at=staged)
    return comparison


def _specification(result: Any) -> dict[str, Any]:
    own, sample = result._regressions, result._regressions.sample

    def standardised(columns: Array) -> Array:
        if own.has_constants:
            return z_scores(columns)
        spread = np.nanstd(columns, axis=0)
        return columns / np.where(spread > 0, spread, 1.0)

    return {
        "y": standardised(sample.values),
        "x": standardised(sample.exog) if sample.exog_names else None,
        "z": None if own.instrument is None else standardised(own.instrument_values),
        "period": sample.periods,
        "date": own.dates,
        "unit": sample.unit_of,
        "impulse": own.impulse + 1,
        "responses": np.add(own.outcomes, 1),
        "before": np.add(own.before, 1),
        "cumulated": np.add(own.cumulated, 1),
        "lags": own.lags,
        "cov": own.cov,
        "constants": own.has_constants,
        "trend": "trend" in TRENDS[sample.trend],
        "time_effects": sample.time_effects,
        "jackknife": own.jackknife,
        "multiplier": own.multiplier,
        "state": own.state,
        "smooth": own.smooth,
        "less": result._less and result._less.state,
    }
