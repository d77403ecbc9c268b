"""Connectedness: R computes the table, its sums and its bands from the model's parameters."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from causalvar.identification.build import reduced_form_of
from causalvar.models.base import algebra
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import asker

ask = asker(*map(Path(__file__).with_name, ("paths.R", "connectedness.R")))


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The whole, and each band of periods."""
    fit = reduced_form_of(model)._fit
    unit = algebra.deviations(fit.sigma)
    stack = {
        "lags": (fit.lag_matrices * unit / unit[:, None])[None],
        "sigma": algebra.correlation(fit.sigma)[None],
    }
    parts = {"connectedness": (result, None)}
    for name, band in (result.bands or {}).items():
        parts[f"connectedness, {name}"] = (band, band._range.periods)
    for name, (part, periods) in parts.items():
        theirs = ask("spillovers", stack, {"steps": result.steps, "periods": periods})
        comparison.compare(name, partial(_numbers, part), theirs)
    if result.method:
        comparison.skip("bands", "R has the estimate of connectedness, and not its draws.")


def _numbers(part: Any) -> Any:
    return np.hstack(
        [part.table.to_numpy().ravel(), part.given, part.received, part.net, part.total]
    )
