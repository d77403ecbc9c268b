"""How a panel's cost grows with its units. Run as ``python -m comparisons.speed.panels``."""

import time
import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.speed.measure import megabytes, once
from comparisons.studies.panels import Truth

FEW, MANY, ROWS, ROUNDS = 300, 3000, 30, 2


def jobs(units: int) -> dict[str, Callable[[], Any]]:
    """Each job on a panel of three variables, with time effects unless it says otherwise."""
    table = Truth(units, ROWS, 0.3).table(0)
    options: dict[str, Any] = {"by": "unit", "time_effects": True}
    model, few = cv.var(table, 1, **options), {"seed": 0, "workers": 1}
    return {
        "fit": lambda: cv.var(table, 1, **options),
        "fit with the jackknife": lambda: cv.var(table, 1, jackknife=True, **options),
        "bands, 50 draws": lambda: cv.irf(model, 8, draws=50, bias_correct=False, **few),
        "projections": lambda: cv.local_projections(table, "x", horizon=8, lags=1, **options),
        "forecasts": lambda: cv.forecast(model, 4),
        "forecasts, 16 draws": lambda: cv.forecast(model, 4, draws=16, **few),
    }


def main() -> None:
    """Print each job's processor time on many units, over that on a tenth as many."""
    warnings.simplefilter("ignore")
    small, rows = jobs(FEW), {}
    for name, work in jobs(MANY).items():
        small[name]()
        few, many = (
            min(once(each, time.process_time) for _ in range(ROUNDS))
            for each in (small[name], work)
        )
        rows[name] = {"seconds": many, "times as long": many / few, "MB": megabytes(work)}
    title = f"{MANY:,} units of {ROWS} rows, against {FEW:,}"
    show(title, pd.DataFrame(rows).T.rename_axis("job"), 2)


if __name__ == "__main__":
    main()
