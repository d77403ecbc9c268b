"""The size of Johansen's tests and of the restriction tests, and how often the rank is found.

Run ``python -m comparisons.studies.cointegration``; it takes about two minutes.
"""

import warnings

import numpy as np
import pandas as pd
from scipy import signal

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.core.types import Array
from causalvar.models.base.error_correction import CASES
from comparisons.output import show

# The mean of each step of the common trends, as a polynomial in time over the sample's length.
_DRIFT = {"const": (0.5,), "restricted_trend": (0.5,), "both": (0.5, 2.0)}


def sample(case: str, trends: int, rank: int, rows: int, random: np.random.Generator) -> Array:
    """Random walks, then ``rank`` series that each follow the first walk with an AR(1) gap."""
    drift = np.polynomial.polynomial.polyval(np.arange(rows) / rows, _DRIFT.get(case, (0.0,)))
    walks = np.cumsum(random.standard_normal((rows, trends)) + drift[:, None], axis=0)
    gaps = signal.lfilter([1.0], [1.0, -0.7], random.standard_normal((rows, rank)), axis=0)
    gaps += 0.02 * np.arange(rows)[:, None] * (case == "restricted_trend") + (case != "none")
    return np.hstack([walks, walks[:, :1] + gaps])


def size(
    samples: int = 1000, rows: int = 500, trends: tuple[int, ...] = (1, 4), seed: int = 0
) -> pd.DataFrame:
    """How often each test rejects a true rank 0 at 5%."""
    random, table = np.random.default_rng(seed), {}
    for case in CASES:
        for n in trends:
            tests = [
                cv.johansen(sample(case, n, 0, rows, random), 1, trend=case) for _ in range(samples)
            ]
            for name in ("trace", "max_eigen"):
                share = np.mean([getattr(test, f"{name}_pvalues")[0] < 0.05 for test in tests])
                table.setdefault(f"{name}, {n}", {})[case] = share
    return pd.DataFrame(table).sort_index(axis=1, ascending=True).rename_axis("case")


def rank_found(samples: int = 200, rows: int = 400, seed: int = 0) -> pd.DataFrame:
    """How often the trace test finds the true rank of four variables, with two lags."""
    random = np.random.default_rng(seed)

    def share(case: str, rank: int) -> float:
        data = (sample(case, 4 - rank, rank, rows, random) for _ in range(samples))
        return float(np.mean([cv.johansen(each, 2, trend=case).rank == rank for each in data]))

    table = {f"rank {rank}": {case: share(case, rank) for case in CASES} for rank in range(4)}
    return pd.DataFrame(table).rename_axis("case")


def short_samples(samples: int = 400, draws: int = 199, seed: int = 0) -> pd.DataFrame:
    """How often too high a rank is chosen, with and without the bootstrap, and then no warning."""
    random, table = np.random.default_rng(seed), {}
    # The common trends, the rank, the rows of each unit, the units and the lags.
    worlds = {
        "6 walks, 60 rows, 4 lags": (6, 0, 60, 1, 4),
        "3 walks, 100 rows, 2 lags": (3, 0, 100, 1, 2),
        "rank 1 of 3, 100 rows, 2 lags": (2, 1, 100, 1, 2),
        "3 walks, 10 units of 40 rows, 2 lags": (3, 0, 40, 10, 2),
    }
    for name, (trends, rank, rows, units, lags) in worlds.items():
        outcomes = []
        for draw in range(samples):
            parts = [sample("none", trends, rank, rows, random) for _ in range(units)]
            data = pd.concat(
                pd.DataFrame(p).add_prefix("y").assign(unit=i) for i, p in enumerate(parts)
            )
            with collected_warnings() as warned:
                plain = cv.johansen(data, lags, by="unit").rank
            drawn = cv.johansen(data, lags, by="unit", draws=draws, seed=draw, workers=1).rank
            outcomes.append(
                (plain > rank, plain > rank and not warned, drawn > rank, drawn == rank)
            )
        table[name] = np.mean(outcomes, axis=0)
    shares = ["asymptotic", "and no warning", "bootstrap", "bootstrap: rank right"]
    return pd.DataFrame(table, shares).T.rename_axis("truth")


def restriction_size(samples: int = 150, rows: int = 400, seed: int = 0) -> pd.DataFrame:
    """How often the likelihood-ratio test rejects true restrictions at 5%, at rank 2."""
    n, random = np.nan, np.random.default_rng(seed)
    restrictions = {
        "beta given": {"beta": [[-1, -1], [0, 0], [1, 0], [0, 1]]},
        "zeros that differ by relation": {"beta": [[n, n], [0, n], [1, 0], [0, 1]]},
        "weak exogeneity": {"alpha": [[0, 0], [0, 0], [n, n], [n, n]]},
        "both": {
            "beta": [[-1, n], [n, 0], [1, 0], [0, 1]],
            "alpha": [[0, n], [n, n], [n, 0], [n, n]],
        },
    }
    data, table = [sample("const", 2, 2, rows, random) for _ in range(samples)], {}
    for name, given in restrictions.items():
        tests = [cv.vecm(each, 1, **given).overid for each in data]
        table[name] = {"df": tests[0].df, "size": np.mean([test.pvalue < 0.05 for test in tests])}
    return pd.DataFrame(table).T.astype({"df": int}).rename_axis("restrictions")


def short_tables(samples: int = 300, seed: int = 0) -> pd.DataFrame:
    """How often the trace of ten random walks passes urca's 5% value, and ours."""
    random, table = np.random.default_rng(seed), {}
    for case, critical in (("restricted_const", 244.15), ("restricted_trend", 263.42)):
        data = (sample(case, 10, 0, 4000, random) for _ in range(samples))
        tests = [cv.johansen(each, 1, trend=case) for each in data]
        table[case] = {
            "above urca's value": np.mean([test.trace[0] > critical for test in tests]),
            "p < 0.05": np.mean([test.trace_pvalues[0] < 0.05 for test in tests]),
        }
    return pd.DataFrame(table).T.rename_axis("case")


if __name__ == "__main__":
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    show("Size at 5%, by test and common trends (500 rows, 1,000 samples)", size())
    show("True rank found (400 rows, 200 samples)", rank_found())
    show("Too high a rank in short samples (400 samples, 199 draws)", short_samples())
    show("Size at 5% of the restriction tests (400 rows, 150 samples)", restriction_size())
    show("Trace test of ten random walks (4,000 rows, 300 samples)", short_tables())
