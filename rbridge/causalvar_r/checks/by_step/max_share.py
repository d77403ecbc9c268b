"""The shock that explains most, against a singular value decomposition in base R."""

from pathlib import Path
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.identification.build import reduced_form_of
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import StandardisedData, asker

ask = asker(Path(__file__).with_name("rotations.R"))


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """The share and the responses that follow from the reduced form."""
    fit, unit, options = reduced_form_of(model)._fit, standardised.unit, model.recipe[-1].options
    spec = options | {
        "target": model.names.index(options["target"]) + 1,
        "sigma": fit.sigma / np.outer(unit, unit),
        "lag_matrices": fit.lag_matrices * unit / unit[:, None],
        "horizon": standardised.horizon,
    }
    theirs, unit = ask("max_share", spec), unit[:, None]
    comparison.compare("share", lambda: model.share, theirs, lambda r: r["share"])
    comparison.compare(
        "impact", lambda: model.impact, theirs, lambda r: r["responses"][0] * unit, unit=unit
    )
    ours = cv.irf(model, standardised.horizon, draws=0)
    if ours.names == model.names:
        comparison.compare(
            "responses", lambda: ours.point, theirs, lambda r: r["responses"] * unit, unit=unit
        )
    comparison.skip("bands", "vars cannot find this shock again in its draws.")
