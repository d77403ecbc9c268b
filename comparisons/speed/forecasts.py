"""How a panel's forecasts grow with its units. Run as ``python -m comparisons.speed.forecasts``."""

import functools
import time
import warnings

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.speed.measure import once

ROWS, ROUNDS = 30, 3
JOBS = {
    "time effects": (300, True, {}),
    "time effects, a scenario": (300, True, {"given": {"0": [1.0, 1.0]}}),
    "time effects, 16 draws": (300, True, {"draws": 16}),
    "a dummy for each unit, 16 draws": (30, False, {"draws": 16}),
}


def seconds(units: int, time_effects: bool, options: dict[str, object]) -> float:
    """The processor's time for eight steps of three variables, on one thread."""
    dates = pd.period_range("1990", periods=ROWS, freq="Y")[np.tile(np.arange(ROWS), units)]
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((units * ROWS, 3)), dates)
    data = data.rename(columns=str).assign(unit=np.arange(units).repeat(ROWS))
    model = cv.var(data, 1, by="unit", time_effects=time_effects)
    ahead = functools.partial(cv.forecast, model, 8, seed=0, workers=1, **options)
    return min(once(ahead, time.process_time) for _ in range(ROUNDS))


def main() -> None:
    """Print the time with ten times the units, over that with the fewer."""
    warnings.simplefilter("ignore")
    rows = {}
    for name, (units, *rest) in JOBS.items():
        few, many = seconds(units, *rest), seconds(10 * units, *rest)
        rows[name] = [10 * units, many, many / few]
    table = pd.DataFrame.from_dict(rows, "index", columns=["units", "seconds", "over a tenth"])
    show("A panel's forecasts", table.rename_axis("job"), 1)


if __name__ == "__main__":
    main()
