"""A factor model's coverage: ``python -m comparisons.studies.factors [SAMPLES]``."""

import sys
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

# Two factors and a rate, which responds to them at once and moves them only later.
LAGS = np.array([[0.6, 0.1, -0.2], [0.0, 0.5, -0.1], [0.2, 0.1, 0.7]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.3, 1.0, 0.0], [0.4, 0.2, 0.8]])
HORIZON = 8


class Truth(NamedTuple):
    """A sample, its slow series, and every series' response to a unit shock to the rate."""

    data: pd.DataFrame
    slow: list[str]
    responses: np.ndarray


def simulated(
    seed: int, rows: int = 200, series: int = 60, noise: float = 1.0, persistence: float = 0.0
) -> Truth:
    """Half of the series load on the rate too. Their own noise may be an AR(1)."""
    random = np.random.default_rng(seed)
    loadings = random.standard_normal((3, series))
    loadings[2, : series // 2] = 0
    loadings[2] *= 0.3
    variables = cv.simulate(cv.var_process(LAGS, impact=IMPACT), rows, seed=seed).to_numpy()
    own = noise * random.standard_normal((rows, series))
    for t in range(1, rows):
        own[t] = persistence * own[t - 1] + np.sqrt(1 - persistence**2) * own[t]
    names = [f"x{place}" for place in range(series)]
    dates = pd.period_range("1970Q1", periods=rows, freq="Q")
    data = pd.DataFrame(variables @ loadings + own, dates, names).assign(rate=variables[:, 2])
    paths = np.array([np.linalg.matrix_power(LAGS, h)[:, 2] for h in range(HORIZON + 1)])
    return Truth(data, names[: series // 2], np.column_stack([paths @ loadings, paths[:, 2]]))


def coverage(samples: int, draws: int = 200, **design: float) -> float:
    """The share of the true responses that nominal 90% bands hold."""
    covered = []
    for seed in range(samples):
        truth = simulated(seed, **design)
        with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
            model = cv.favar(truth.data, 1, observed="rate", factors=2, slow=truth.slow)
            drawn = cv.irf(model, HORIZON, size=1, level=0.9, draws=draws, seed=seed, workers=1)
        lower, upper = drawn.lower[:, :, -1], drawn.upper[:, :, -1]
        covered.append(((lower <= truth.responses) & (truth.responses <= upper))[:, :-1].mean())
    return float(np.mean(covered))


def main() -> None:
    """Print the table."""
    samples = int(sys.argv[1]) if sys.argv[1:] else 40
    designs = {
        "60 series, 200 rows": {},
        "20 series, 100 rows": {"series": 20, "rows": 100},
        "60 series, noise three times as large and AR(0.5)": {"noise": 3, "persistence": 0.5},
    }
    table = pd.DataFrame({name: [coverage(samples, **each)] for name, each in designs.items()})
    show(f"Coverage of 90% bands, {samples} samples", table.T.set_axis(["covered"], axis=1), 2)


if __name__ == "__main__":
    main()
