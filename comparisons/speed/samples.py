"""What a gap or a panel costs a bootstrap draw. Run as ``python -m comparisons.speed.samples``."""

import time
import warnings
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.speed.measure import once

ROUNDS = 7
# Variables, lags, rows and draws.
SIZES = ((3, 2, 120, 4000), (6, 4, 240, 2000), (8, 12, 600, 400), (3, 2, 3000, 400))


def seconds(model: Any, draws: int) -> float:
    """The processor's time for Cholesky bands on one thread."""
    return once(lambda: cv.irf(model, 20, draws=draws, seed=0, workers=1), time.process_time)


def main() -> None:
    """Print the time of a draw, over that on the same rows without a break."""
    warnings.simplefilter("ignore")
    rows_of_table = {}
    for k, lags, rows, draws in SIZES:
        data = pd.DataFrame(np.random.default_rng(0).standard_normal((rows, k)))
        units = rows // 100 if rows > 1000 else 4
        models = [
            cv.var(data, lags),
            cv.var(data, lags, exclude=f"{rows // 2}..{rows // 2 + 3}"),
            cv.var(data, lags, exclude=list(range(rows // 6, rows - 10, rows // 6))),
            cv.var(data.assign(unit=np.arange(rows) * units // rows), lags, by="unit"),
        ]
        times = np.min([[seconds(model, draws) for model in models] for _ in range(ROUNDS)], axis=0)
        size = f"{k} variables, {lags} lags, {rows:,} rows"
        rows_of_table[size] = [*times[1:] / times[0], units]
    columns = ["one gap", "five gaps", "panel", "its units"]
    table = pd.DataFrame.from_dict(rows_of_table, "index", columns=columns).rename_axis("size")
    show("A draw's time, over that of an unbroken sample", table, 2)


if __name__ == "__main__":
    main()
