"""A table with a span to exclude, and a panel whose units differ in length and dates."""

import numpy as np
import pandas as pd

LAGS = np.array([[0.5, 0.1, 0.0], [0.2, 0.4, -0.2], [0.0, 0.3, 0.6]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.6, 1.0, 0.0], [0.0, -0.5, 1.0]])


def drawn(rows, start, seed, level=0.0):
    values = np.random.default_rng(seed).standard_t(8, (rows + 30, 3)) @ IMPACT.T
    for t in range(1, len(values)):
        values[t] += LAGS @ values[t - 1]
    dates = pd.period_range(start, periods=rows, freq="Q")
    return pd.DataFrame(values[30:] + level, dates, ["output", "prices", "rate"])


TABLE = drawn(160, "1980Q1", 0, 3.0)
SPAN = "2001Q2..2002Q3"
GAP = (TABLE.index >= "2001Q2") & (TABLE.index <= "2002Q3")
PANEL = pd.concat(
    drawn(rows, start, seed, 4.0 * seed).assign(unit=unit)
    for seed, (unit, rows, start) in enumerate(
        [("a", 70, "1993Q1"), ("b", 90, "1990Q2"), ("c", 60, "1996Q1")], 1
    )
)
