"""Local projections against R's ivreg and sandwich, on rows that R lags for itself."""

from typing import Any

import numpy as np

from causalvar_r.checks.by_step.proxy import ask, z_scores
from causalvar_r.checks.comparison import ComparisonTable


def check_projections(result: Any) -> ComparisonTable:
    """Compare the horizons that the result prints."""
    own, horizons = result._regressions, result._rows(None)
    sample, spread = own.sample, own.sample.values.std(axis=0)
    floor = 100 * np.finfo(float).eps * (np.abs(sample.values).max(axis=0) / spread).max()
    spec = {
        "y": z_scores(sample.values),
        "x": z_scores(sample.exog) if sample.exog_names else None,
        "z": None if own.instrument is None else z_scores(own.instrument_values),
        "period": sample.periods,
        "unit": sample.unit_of,
        "impulse": own.impulse + 1,
        "before": np.add(own.before, 1),
        "cumulated": np.add(own.cumulated, 1),
        "lags": own.lags,
        "cov": own.cov,
    }
    answers = [ask("projection", spec | {"h": h, "bandwidth": own.bandwidth(h)}) for h in horizons]
    stop = next((each for each in answers if isinstance(each, str)), None)
    comparison, unit = ComparisonTable(float(floor)), spread / spread[own.impulse]

    def compare(quantity: str, ours: Any, part: str, unit: Any = 1.0) -> None:
        theirs = stop or np.array([each[part] for each in answers]) * unit
        comparison.compare(quantity, lambda: ours[horizons], theirs, unit=unit)

    size = result._sizes[0]
    compare("responses", result.point[..., 0] / size, "point", unit)
    compare("standard errors", result.stderr[..., 0] / abs(size), "stderr", unit)
    compare("rows used", result.nobs, "nobs")
    if own.instrument is not None:
        compare("first-stage F", result.first_stage.to_numpy(), "first_stage")
    return comparison
