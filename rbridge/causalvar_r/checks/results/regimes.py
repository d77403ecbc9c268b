"""A threshold VAR's responses and forecasts: R fits it, and simulates on the same residual rows."""

from typing import Any

import numpy as np

from causalvar.core import seeds
from causalvar.forecasting.outlook import Question
from causalvar.threshold.simulated import future_rows, futures
from causalvar_r.checks.by_step.threshold_var import ask, specification
from causalvar_r.checks.comparison import ComparisonTable


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """Both starting regimes' responses."""
    spec, unit = specification(model)
    first, k = result.values()[0], len(unit)
    batches = list(futures(model._is_low, len(first.point) - 1, seeds.generator(0)))
    kind = "generalised" if first.generalised else "orthogonal" if first.orthogonal else "errors"
    spec |= {
        "starts": np.concatenate([rows for *_, rows, _ in batches]) + 1,
        "picks": np.hstack([picks for *_, picks in batches]).T + 1,
        "kind": kind,
        "sizes": first._sizes / unit,
        "sums": np.isin(model.names, first.cumulative).astype(float),
    }
    ours = np.array([each.point for each in result.values()]) / unit[:, None]
    comparison.compare(
        "responses by starting regime",
        lambda: ours,
        ask("generalised", spec),
        lambda values: np.reshape(values, (2, k, k, -1)).transpose(0, 3, 2, 1),
        unit=np.abs(ours).max(axis=(0, 1, 2)),
    )
    if first.bands:
        comparison.skip("bands", "R does not search for the threshold again in each draw.")


def check_forecast(
    comparison: ComparisonTable, result: Any, model: Any, question: Question
) -> None:
    """The mean of the paths from the end of the sample."""
    view = question.view
    if view.original or view.growing or view.period or question.data is not None:
        return comparison.skip("this forecast", "R has it only in the model's own rows and units.")
    spec, unit = specification(model)
    picks = future_rows(model.nobs, len(result.point), result.draw_count, result.seed)
    theirs = ask("forecast", spec | {"picks": picks.T + 1})
    comparison.compare("this forecast", lambda: result.point / unit, theirs)
    return comparison.skip("its intervals", "R compares the mean of the paths.")
