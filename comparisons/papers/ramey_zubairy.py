"""Ramey and Zubairy's (2018) multipliers: python -m comparisons.papers.ramey_zubairy FILE.

FILE has quarterly dates from 1889Q1 to 2015Q4; ``gdp``, ``gov`` and ``news``, each over the trend
of real GDP; and ``unemployment`` in percent.
"""

import sys
import warnings
from typing import Any

import pandas as pd

import causalvar as cv
from comparisons.output import show

# Multipliers and standard errors after two and four years, as quoted in a replication.
_PAPER = {
    "linear": {7: (0.66, 0.067), 15: (0.71, 0.044)},
    "slack": {7: (0.60, 0.095), 15: (0.68, 0.052)},
    "no slack": {7: (0.59, 0.091), 15: (0.67, 0.121)},
}


def multipliers(data: pd.DataFrame) -> pd.DataFrame:
    """The multipliers of military news, in all quarters and by whether unemployment was high."""
    options: dict[str, Any] = {
        "data": data[["gdp", "gov", "news"]],
        "impulse": "gov",
        "instrument": "news",
        "controls": "news",
        "responses": "gdp",
        "multiplier": True,
        "horizon": 15,
        "cov": "newey-west",
    }
    slack = (data["unemployment"].dropna() >= 6.5).rename("slack")
    cases = cv.local_projections(**options, state=slack)
    results = {
        "linear": cv.local_projections(**options),
        "slack": cases["on"],
        "no slack": cases["off"],
        "difference": cases.difference,
    }
    rows = []
    for horizon in (7, 15):
        for name, result in results.items():
            paper = "{:.2f} ({:.3f})".format(*_PAPER[name][horizon]) if name in _PAPER else ""
            here = f"{result.point[horizon, 0, 0]:.6f} ({result.stderr[horizon, 0, 0]:.6f})"
            stage = result.first_stage
            f = "" if stage is None else f"{stage['robust_f'][horizon]:.1f}"
            rows.append(((horizon + 1) // 4, name, paper, here, result.nobs[horizon], f))
    return pd.DataFrame(rows, columns=["years", "state", "paper", "here", "rows", "robust F"])


def main(files: list[str]) -> None:
    """Print the table."""
    if len(files) != 1:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    show("Cumulative multipliers, with standard errors", multipliers(cv.read(files[0])))


if __name__ == "__main__":
    main(sys.argv[1:])
