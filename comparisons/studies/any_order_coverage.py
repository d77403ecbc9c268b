"""How often bands hold the true responses when the causal order is unknown.

Run as ``python -m comparisons.studies.any_order_coverage``.
"""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies.order_processes import PAPER, dense

HORIZON, LEVEL = 12, 0.9
SCHEMES: dict[str, Callable[[Any], Any]] = {
    "a guessed order": cv.svar,
    "`discover`, search repeated": cv.discover,
    "any order": cv.any_order,
}


class Truth(NamedTuple):
    """A recursive truth for each seed, and the sample that is fitted."""

    name: str
    of_seed: Callable[[int], Any]
    lags: int
    rows: int


def truths() -> list[Truth]:
    """One with no zeros, one fitted to US data, and Krolzig's."""
    us = cv.var(cv.datasets.us_macro().loc[:"2007Q4", ["gdp", "prices", "rate", "money"]], 4)

    def in_a_random_order(seed: int) -> Any:
        return cv.svar(us, order=np.random.default_rng([seed, 2]).permutation(us.names))

    return [
        Truth("3 variables, no zeros, 200 rows", lambda seed: dense(seed).process, 1, 200),
        Truth("a US VAR of 4 variables, in a random order", in_a_random_order, 4, 196),
        Truth("Krolzig's process, 5 lags, 100 rows", lambda _: PAPER.process, 5, 105),
    ]


def coverage(
    truth: Truth,
    samples: int,
    draws: int,
    schemes: tuple[str, ...] = ("a guessed order", "any order"),
) -> pd.DataFrame:
    """The share of cells that nominal 90% bands cover, that on impact, and their mean width."""
    rows = []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            process = truth.of_seed(seed)
            shuffle = np.random.default_rng(seed).permutation(len(process.names))
            true = cv.irf(process, HORIZON, draws=0).point[:, shuffle][:, :, shuffle]
            model = cv.var(cv.simulate(process, truth.rows, seed=seed).iloc[:, shuffle], truth.lags)
            for name in schemes:
                options: dict[str, Any] = {
                    "draws": draws,
                    "level": LEVEL,
                    "seed": seed,
                    "workers": 1,
                }
                lower, upper = cv.irf(SCHEMES[name](model), HORIZON, **options).bands[LEVEL]
                inside = (lower - 1e-12 <= true) & (true <= upper + 1e-12)
                rows.append((name, inside.mean(), inside[0].mean(), (upper - lower).mean()))
    table = pd.DataFrame(rows, columns=["bands", "coverage", "on impact", "mean width"])
    return table.groupby("bands", sort=False).mean()


if __name__ == "__main__":
    for each in truths():
        show(each.name, coverage(each, 200, 299, tuple(SCHEMES)), 2)
