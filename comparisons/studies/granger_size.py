"""The size and power of `granger`: python -m comparisons.studies.granger_size."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from comparisons.output import show

NAMES = ["x", "y", "z"]
_BURN_IN = 100

# Error-correction models with one relation, as (alpha, beta, cause, effect).
COINTEGRATED = {
    "true: the effect does not adjust": ([0, -0.3, 0], [-1, 1, 0], "y", "x"),
    "true: the cause is not in the relation": ([0, -0.3, 0], [-1, 1, 0], "z", "y"),
    "true: both": ([0, -0.3, 0], [-1, 1, 0], "z", "x"),
    "false: only through the relation": ([0, -0.1, 0], [-1, 1, 0], "x", "y"),
}


def samples_of(matrix: Array, count: int, rows: int, seed: int, *, moving: bool = False) -> Array:
    """Samples of a VAR(1). With ``moving``, the other errors' spread grows with the last x."""
    values = np.random.default_rng(seed).standard_normal((rows + _BURN_IN, count, len(matrix)))
    for t in range(1, len(values)):
        if moving:
            values[t, :, 1:] *= np.sqrt(0.5 + 0.4 * values[t - 1, :, :1] ** 2)
        values[t] += values[t - 1] @ matrix.T
    return values[_BURN_IN:].swapaxes(0, 1)


def _rates(samples: Array, pvalues: Callable[[pd.DataFrame, int], dict[str, float]]) -> pd.Series:
    names = [*NAMES, "v", "w"][: samples.shape[2]]
    with warnings.catch_warnings():
        # Some samples with unit roots look explosive.
        warnings.simplefilter("ignore", cv.CausalVarWarning)
        rows = [pvalues(pd.DataFrame(each, columns=names), i) for i, each in enumerate(samples)]
    return (pd.DataFrame(rows) < 0.05).mean()


def size_in_var(count: int, rows: int = 200, seed: int = 0) -> pd.DataFrame:
    """Rejection rates at 5% of "x does not cause y or z", which is true, in a VAR(2)."""

    def pvalues(data: pd.DataFrame, draw: int) -> dict[str, float]:
        model, wild = cv.var(data, 2), {"draws": 199, "seed": draw, "workers": 1}
        options = {
            "classic": {},
            "hc0": {"cov": "hc0"},
            "hc3": {"cov": "hc3"},
            "newey-west": {"cov": "newey-west"},
            "wild": wild,
            "wild hc3": {"cov": "hc3", **wild},
            "extra lag": {"extra_lags": 1},
        }
        return {name: cv.granger(model, "x", **each).pvalue for name, each in options.items()}

    stable = np.array([[0.5, 0.2, 0.1], [0.0, 0.5, 0.2], [0.0, 0.1, 0.4]])
    worlds = {
        "stable": samples_of(stable, count, rows, seed),
        "changing variances": samples_of(stable, count, rows, seed, moving=True),
        "random walks": samples_of(np.eye(3), count, rows, seed),
    }
    table = pd.DataFrame({name: _rates(each, pvalues) for name, each in worlds.items()})
    return table.T.rename_axis("data")


def size_in_short_samples(count: int, seed: int = 0) -> pd.DataFrame:
    """Rejection rates at 5% among five unrelated AR(1) series of 30 rows, fitted with 4 lags."""

    def pvalues(data: pd.DataFrame, _: int) -> dict[str, float]:
        model = cv.var(data, 4)
        one, four = cv.granger(model, "x", "y"), cv.granger(model, "x")
        return {
            "one effect": one.pvalue,
            "its small_sample": one.small_sample.pvalue,
            "four effects": four.pvalue,
            "their small_sample": four.small_sample.pvalue,
        }

    table = {
        f"{root:g}": _rates(samples_of(root * np.eye(5), count, 30, seed), pvalues)
        for root in (0.0, 0.5, 0.9)
    }
    return pd.DataFrame(table).T.rename_axis("own lag")


def size_with_leads(count: int, rows: int = 200, seed: int = 0) -> pd.Series:
    """Rejection rates at 5% with three leads, where x moves nothing or, last, moves y through z."""

    def pvalues(data: pd.DataFrame, _: int) -> dict[str, float]:
        return {"": cv.granger(cv.var(data, 2), "x", "y", leads=3).pvalue}

    worlds = {
        "stable": [[0.5, 0.2, 0.1], [0.0, 0.5, 0.2], [0.0, 0.1, 0.4]],
        "random walks": np.eye(3),
        "through z": [[0.5, 0.0, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.4]],
    }
    return pd.Series(
        {
            name: _rates(samples_of(np.array(matrix), count, rows, seed), pvalues).item()
            for name, matrix in worlds.items()
        },
        name="share",
    )


def size_in_vecm(count: int, rows: int = 200, seed: int = 0) -> pd.DataFrame:
    """Rejection rates at 5% in cointegrated data, fitted with two lags in levels."""
    rates = {}
    for name, (alpha, beta, *pair) in COINTEGRATED.items():

        def pvalues(data: pd.DataFrame, _: int, pair: list[str] = pair) -> dict[str, float]:
            levels = cv.var(data, 2)
            return {
                "VECM": cv.granger(cv.vecm(data, 2, rank=1), *pair).pvalue,
                "extra lag": cv.granger(levels, *pair, extra_lags=1).pvalue,
                "VAR in levels": cv.granger(levels, *pair).pvalue,
            }

        matrix = np.eye(3) + np.outer(alpha, beta)
        rates[name] = _rates(samples_of(matrix, count, rows, seed), pvalues)
    return pd.DataFrame(rates).T.rename_axis("null")


if __name__ == "__main__":
    show("Rejections of a true null at 5%; 2,000 samples of 200 rows", size_in_var(2000))
    show("The same in 2,000 samples of 30 rows", size_in_short_samples(2000))
    show("The same with three leads; 2,000 samples", size_with_leads(2000).to_frame().T)
    show("Rejections at 5% in cointegrated data; 1,000 samples of 200 rows", size_in_vecm(1000))
