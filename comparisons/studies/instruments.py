"""How often the bands of proxy_svar and local_projections hold the true responses.

Run as ``python -m comparisons.studies.instruments``.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

NAMES = ["rate", "output", "prices"]
# No order of the variables gives these shocks. The first is the one that is measured.
IMPACT = np.array([[1.0, 0.4, 0.3], [-0.5, 0.9, 0.2], [0.3, -0.4, 0.8]])
STABLE = np.array([[0.6, 0.1, -0.1], [-0.2, 0.5, 0.1], [0.1, 0.2, 0.5]])
PERSISTENT = np.array([[0.98, 0.0, 0.0], [-0.1, 0.7, 0.1], [0.05, 0.1, 0.6]])
LEVEL, HORIZON = 0.9, 12


def economy(
    seed: int,
    rows: int,
    *,
    f: float = 100.0,
    share: float = 1.0,
    lags: np.ndarray = STABLE,
    impact: np.ndarray = IMPACT,
    volatile: bool = False,
    events: float = 1.0,
) -> tuple[pd.DataFrame, pd.Series]:
    """A VAR(1), and an instrument for its last ``share`` of rows whose mean F is about ``f``.

    ``volatile`` gives all shocks one persistent variance; ``events`` is the share of non-zeros.
    """
    random, total = np.random.default_rng(seed), rows + 200
    shocks, noise = random.standard_normal((total, 3)), random.standard_normal(total)
    values, logs = np.zeros((total, 3)), random.standard_normal(total) * 0.15 * volatile
    for t in range(1, total):
        logs[t] += 0.95 * logs[t - 1]
        shocks[t] *= np.exp(logs[t])
        values[t] = lags @ values[t - 1] + impact @ shocks[t]
    known = round(rows * share)
    explained = (f - 1) / (known + f - 1) * (impact[0] @ impact[0]) / impact[0, 0] ** 2 / events
    instrument = np.sqrt(explained) * shocks[:, 0] + np.sqrt(1 - explained) * noise * np.exp(logs)
    instrument *= random.random(total) < events
    dates = pd.period_range("1980-01", periods=rows, freq="M")
    return (
        pd.DataFrame(values[-rows:], dates, NAMES),
        pd.Series(instrument[-known:], dates[-known:], name="surprise"),
    )


def truth(lags: np.ndarray = STABLE, impact: np.ndarray = IMPACT) -> np.ndarray:
    """The responses to a shock that raises the rate by one, ``[horizon, response, 1]``."""
    powers = [np.linalg.matrix_power(lags, h) for h in range(HORIZON + 1)]
    return np.array(powers) @ impact[:, :1] / impact[0, 0]


def by_var(**options: Any) -> Callable[..., Any]:
    """The responses of a proxy SVAR with one lag."""

    def responses(data: pd.DataFrame, instrument: pd.Series, seed: int) -> Any:
        model = cv.proxy_svar(cv.var(data, 1), instrument, "rate")
        return cv.irf(model, HORIZON, size=1, level=LEVEL, seed=seed, workers=1, **options)

    return responses


def by_projections(*, instrumented: bool = False, **options: Any) -> Callable[..., Any]:
    """Local projections with one lag."""

    def responses(data: pd.DataFrame, instrument: pd.Series, seed: int) -> Any:
        given = instrument if instrumented else None
        return cv.local_projections(
            data,
            "rate",
            horizon=HORIZON,
            lags=1,
            instrument=given,
            level=LEVEL,
            seed=seed,
            workers=1,
            **options,
        )

    return responses


_BLOCKS, _SETS = by_var(draws=499), by_var(interval="anderson-rubin")
_ROOT = {"rows": 400, "lags": PERSISTENT, "impact": np.tril(IMPACT)}
# For each case, the estimator and the economy.
CASES: dict[str, tuple[Callable[..., Any], dict[str, Any]]] = {
    "block bootstrap, F = 100": (_BLOCKS, {"rows": 400}),
    "block bootstrap, F = 50, 200 rows": (_BLOCKS, {"rows": 200, "f": 50}),
    "block bootstrap, F = 30, a quarter of the rows": (
        _BLOCKS,
        {"rows": 400, "f": 30, "share": 0.25},
    ),
    "block bootstrap, F = 100, shared volatility": (_BLOCKS, {"rows": 400, "volatile": True}),
    "block bootstrap, F = 3": (_BLOCKS, {"rows": 400, "f": 3}),
    "Anderson-Rubin, F = 3": (_SETS, {"rows": 400, "f": 3}),
    "Anderson-Rubin, F = 3, half of the rows": (_SETS, {"rows": 400, "f": 3, "share": 0.5}),
    "Anderson-Rubin, F = 3, shared volatility": (_SETS, {"rows": 400, "f": 3, "volatile": True}),
    "Anderson-Rubin, F = 3, 20 events": (_SETS, {"rows": 400, "f": 3, "events": 0.05}),
    "Anderson-Rubin, F = 100": (_SETS, {"rows": 400}),
    "projections, root 0.98": (by_projections(), _ROOT),
    "projections, root 0.98, `draws=199`": (by_projections(draws=199), _ROOT),
    "projections, root 0.98, Newey-West": (by_projections(cov="newey-west"), _ROOT),
    "projections, root 0.98, joint": (by_projections(interval="joint"), _ROOT),
    "projections, root 0.98, 100 rows": (by_projections(), _ROOT | {"rows": 100}),
    "projections, instrument with F = 100": (by_projections(instrumented=True), {"rows": 400}),
    "projections, Anderson-Rubin, F = 3": (
        by_projections(instrumented=True, interval="anderson-rubin"),
        {"rows": 400, "f": 3},
    ),
}


def coverage(case: str, samples: int) -> dict[str, float]:
    """The share of samples whose band holds the truth, over the responses that are not fixed."""
    responses, dgp = CASES[case]
    true, hits, unbounded = truth(dgp.get("lags", STABLE), dgp.get("impact", IMPACT)), [], []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            result = responses(*economy(seed, **dgp), seed)
            inside = (result.lower <= true) & (true <= result.upper)
            if result.gaps:
                inside &= ~((result.gaps[LEVEL][0] < true) & (true < result.gaps[LEVEL][1]))
            hits.append(inside.all(axis=0) if "joint" in case else inside.ravel()[1:])
            unbounded.append(np.isinf(result.lower).any())
    shares = np.mean(hits, axis=0)
    return {
        "coverage": shares.mean(),
        "worst cell": shares.min(),
        "best cell": shares.max(),
        "unbounded": float(np.mean(unbounded)),
    }


if __name__ == "__main__":
    table = pd.DataFrame({case: coverage(case, 300) for case in CASES}).T
    show("Nominal 90%, horizons 0 to 12, 300 samples", table.rename_axis("case"))
