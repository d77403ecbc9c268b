"""How often bands hold the true responses after a search, with and without repeating it.

Run as ``python -m comparisons.studies.reselection [CASE ...]``, with cases numbered from 1.
"""

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies.order_processes import PAPER, WEAK


class Case(NamedTuple):
    """A truth whose columns are in causal order, and how it is sampled and judged."""

    name: str
    truth: Any
    lags: int
    rows: int = 100
    level: float = 0.9
    horizons: range = range(13)


def cases() -> list[Case]:
    """Krolzig's process, its weak twin, and a VAR(4) of US data to 2007 with a root of .999.

    The last four are large enough for a quick search.
    """
    monetary = cv.var(cv.datasets.us_macro().loc[:"2007Q4", ["gdp", "prices", "rate", "money"]], 4)
    return [
        Case("paper, 5 lags", PAPER.process, 5),
        Case("weak, 5 lags", WEAK.process, 5),
        Case("paper, 1 lag", PAPER.process, 1),
        Case("weak, 1 lag", WEAK.process, 1),
        Case("near unit root", monetary, 4, 192, 0.95, range(1, 21)),
        Case("paper, 20 lags", PAPER.process, 20, 300),
        Case("weak, 20 lags", WEAK.process, 20, 300),
        Case("near unit root, 15 lags", monetary, 15, 300, 0.95, range(1, 21)),
        Case("seven US series, 9 lags", cv.var(cv.datasets.us_macro(), 2), 9, 400),
    ]


def _models(model: cv.VAR, order: list[str]) -> dict[str, tuple[Any, Any]]:
    """Each model with its ``reselect``. Only a large one has a quick search."""
    found = cv.discover(model)
    if model.lags * len(order) >= 60:
        return {"`discover`": (found, True), '`discover`, `reselect="quick"`': (found, "quick")}
    ordered = cv.svar(model, order=order)
    reduced = cv.gets(ordered)
    return {
        "true order, not reduced": (ordered, True),
        "`gets`": (reduced, True),
        "`gets`, `reselect=False`": (reduced, False),
        "`discover`": (found, True),
        "`discover`, `reselect=False`": (found, False),
    }


def coverage(case: Case, samples: int = 300, draws: int = 399) -> pd.DataFrame:
    """Coverage, its worst cell and the mean width, over the responses that are not truly zero."""
    true = cv.irf(case.truth, case.horizons[-1], draws=0).point[case.horizons]
    cells, bands = np.abs(true) > 1e-12, {}
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            data = cv.simulate(case.truth, case.rows + case.lags, seed=seed)
            # Ties go by column order, which must not give the truth away.
            shuffled = np.random.default_rng(seed).permutation(data.shape[1])
            model = cv.var(data.iloc[:, shuffled], case.lags)
            back = np.argsort(shuffled)
            for name, (fitted, reselect) in _models(model, list(data.columns)).items():
                options = {"level": case.level, "reselect": reselect, "seed": seed, "workers": 1}
                result = cv.irf(fitted, case.horizons[-1], draws=draws, **options)
                ends = np.array([result.lower, result.upper])[:, case.horizons]
                bands.setdefault(name, []).append(ends[:, :, back[:, None], back][:, cells])
    table = {}
    for name, found_bands in bands.items():
        lower, upper = np.swapaxes(found_bands, 0, 1)
        shares = ((lower <= true[cells]) & (true[cells] <= upper)).mean(axis=0)
        table[name] = (shares.mean(), shares.min(), (upper - lower).mean())
    return pd.DataFrame(table, ["coverage", "worst cell", "width"]).T.rename_axis("model")


if __name__ == "__main__":
    every = cases()
    for each in [every[int(number) - 1] for number in sys.argv[1:]] or every:
        counts = (100, 199) if each.lags > 5 else ()
        show(f"{each.name}, nominal {each.level:.0%}", coverage(each, *counts))
