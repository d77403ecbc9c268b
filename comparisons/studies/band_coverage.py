"""How often bootstrap bands hold the true responses.

Run as ``python -m comparisons.studies.band_coverage``.
"""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

STABLE = cv.var_process(
    [
        [[0.5, 0.1, -0.2], [0.2, 0.4, 0.1], [0.1, 0.2, 0.5]],
        [[0.15, 0.05, 0.1], [0.05, -0.2, 0.1], [-0.1, 0.1, 0.1]],
    ],
    impact=[[1.0, 0.0, 0.0], [0.4, 0.8, 0.0], [0.3, 0.3, 0.6]],
)
STABLE_BANDS: dict[str, dict[str, Any]] = {
    "residual": {},
    "block": {"bootstrap": "block"},
    "wild, reduced-form responses": {"bootstrap": "wild", "orthogonal": False},
    "Hall": {"interval": "hall"},
    "joint, over horizons 0 to 10": {"interval": "joint"},
    "residual, `bias_correct=False`": {"bias_correct": False},
}
MONETARY_BANDS: dict[str, dict[str, Any]] = {
    "default": {},
    "`bias_correct=False`, as in `vars`": {"bias_correct": False},
}


def coverage(
    truth: Any,
    bands: dict[str, dict[str, Any]],
    horizons: range,
    *,
    rows: int,
    level: float,
    samples: int,
    draws: int,
) -> pd.DataFrame:
    """The share of samples in which each kind of band holds the truth, over the cells not fixed."""
    hits: dict[str, list[np.ndarray]] = {name: [] for name in bands}
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            model = cv.var(cv.simulate(truth, rows, seed=seed), truth.lags)
            for name, options in bands.items():
                true = cv.irf(truth, horizons[-1], **options | {"draws": 0}).point[horizons]
                result = cv.irf(
                    model, horizons[-1], draws=draws, level=level, seed=seed, workers=1, **options
                )
                lower, upper = result.lower[horizons], result.upper[horizons]
                inside = (lower <= true) & (true <= upper)
                joint = options.get("interval") == "joint"
                hits[name].append(inside.all(axis=0).ravel() if joint else inside[lower < upper])
    shares = {name: np.mean(found, axis=0) for name, found in hits.items()}
    table = [(name, share.mean(), share.min()) for name, share in shares.items()]
    return pd.DataFrame(table, columns=["bands", "coverage", "worst cell"]).set_index("bands")


def stable(samples: int = 1000, draws: int = 999) -> pd.DataFrame:
    """Nominal 90% bands in a stable VAR(2) of 3 variables with 200 rows, horizons 0 to 10."""
    return coverage(
        STABLE, STABLE_BANDS, range(11), rows=200, level=0.9, samples=samples, draws=draws
    )


def monetary(samples: int = 1000, draws: int = 999) -> pd.DataFrame:
    """Nominal 95% bands, horizons 1 to 20, with a VAR(4) of US data to 2007 as the truth."""
    data = cv.datasets.us_macro().loc[:"2007Q4", ["gdp", "prices", "rate", "money"]]
    truth = cv.var(data, 4)
    return coverage(
        truth,
        MONETARY_BANDS,
        range(1, 21),
        rows=len(data),
        level=0.95,
        samples=samples,
        draws=draws,
    )


if __name__ == "__main__":
    show("Stable VAR, nominal 90%", stable())
    show("US monetary VAR, nominal 95%", monetary())
