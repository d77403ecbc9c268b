"""A factor model: its factors and loadings against prcomp and lm, and its VAR against vars."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.factors.favar import filled_panel
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.estimates import check_regressions
from causalvar_r.checks.results.paths import check_dynamics
from causalvar_r.checks.standardised import StandardisedData, asker

ask = asker(Path(__file__).with_name("factors.R"))

# The EM algorithm stops when the squared change is a millionth, and converges slowly.
_EM_TOLERANCE = 0.05


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """The filled holes, the factors, the loadings, the VAR, and every series' responses."""
    panel, holes, in_panel, slow = filled_panel(model)
    values, count = model._fit.design.sample.values, model.factors.shape[1]
    spec = {"panel": panel, "observed": values[:, count:], "count": count, "slow": slow}
    r, unit = ask("factor_model", spec | {"factors": values[:, :count]}), panel.std(axis=0)
    comparison.compare("factors", lambda: model.factors, r, lambda r: r["factors"])
    comparison.compare(
        "loadings",
        lambda: model.loadings[in_panel].T,
        r,
        lambda r: r["loadings"],
        unit=unit / np.r_[1, values.std(axis=0)][:, None],
    )
    comparison.compare("R-squared", lambda: model.explained[in_panel], r, lambda r: r["explained"])
    if holes.any():
        comparison.compare(
            "filled holes",
            lambda: (panel - panel.mean(axis=0))[holes],
            ask("common_component", spec),
            lambda common: (common - panel.mean(axis=0))[holes],
            unit=np.broadcast_to(unit, panel.shape)[holes],
            tolerance=_EM_TOLERANCE,
        )
    check_regressions(comparison, model, standardised, dynamics=False)
    check_dynamics(comparison, model)
    comparison.skip("bands", "R has no bootstrap that extracts the factors again.")
