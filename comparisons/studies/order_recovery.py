"""How often the order search by sparsity finds the true graph, and where it is misled.

Run as ``python -m comparisons.studies.order_recovery``.
"""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.discovery.orders.steps import search_orders
from causalvar.discovery.reduction.strategy import levels_for
from comparisons.output import show
from comparisons.studies.order_processes import PAPER, SPARSE, System, arrows_in, dense

_MARGINS = [0, 2, 6, 10, np.inf]


def _quietly(model: cv.VAR) -> cv.SVAR:
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        return cv.discover(model)


def _before_reduction(model: cv.VAR) -> set[tuple[str, str]]:
    free, levels = np.zeros((len(model.names),) * 2, dtype=bool), levels_for("conservative")
    winner = search_orders(model._fit, "gets", free, levels).winner
    return {(model.names[j], model.names[i]) for j, i in np.argwhere(winner)}


def recovery(truth: System, lags: int, rows: Sequence[int], samples: int = 500) -> pd.DataFrame:
    """The share of samples with exactly the true graph, and of right arrows by their margin."""
    table = {}
    for size in rows:
        exact, arrows = [], []
        for seed in range(samples):
            model = cv.var(truth.sample(size + lags, seed), lags)
            found = _quietly(model)
            exact.append(
                [each == truth.arrows for each in (_before_reduction(model), arrows_in(found))]
            )
            arrows += [
                (row.margin, (row.cause, row.effect) in truth.arrows)
                for row in found.arrows.itertuples()
            ]
        margins, right = pd.DataFrame(arrows).T.to_numpy(float)
        bins = pd.cut(margins, _MARGINS, right=False, labels=["0-2", "2-6", "6-10", "over 10"])
        by_margin = pd.Series(right).groupby(bins, observed=False).mean().add_prefix("margin ")
        shares = dict(zip(["order search alone", "`discover`"], np.mean(exact, 0), strict=True))
        table[size] = shares | by_margin.to_dict()
    return pd.DataFrame(table).T.rename_axis("rows")


def misled(rows: Sequence[int] = (100, 500), samples: int = 500) -> pd.DataFrame:
    """What the search says of dense systems, which have no zeros to identify an order."""
    table = []
    for recursive in (True, False):
        for size in rows:
            arrows, rejected = [], []
            for seed in range(samples):
                truth = dense(seed, recursive=recursive)
                found = _quietly(cv.var(truth.sample(size + 1, seed), 1))
                rejected.append(found.overid is not None and found.overid.pvalue < 0.05)
                arrows += [
                    (row.margin > 6, (row.cause, row.effect) in truth.arrows)
                    for row in found.arrows.itertuples()
                ]
            strong, right = np.array(arrows).T
            shares = (right.mean(), right[strong].mean()) if recursive else (np.nan, np.nan)
            kind = "recursive" if recursive else "with feedback"
            table.append((kind, size, strong.mean(), *shares, np.mean(rejected)))
    columns = ["truth", "rows", "margin over 6", "right", "right, of those over 6", "rejected"]
    return pd.DataFrame(table, columns=columns)


if __name__ == "__main__":
    show("Sparse process, 2 lags", recovery(SPARSE, 2, (100, 200, 500), 2000), 2)
    show("Krolzig's process, 5 lags", recovery(PAPER, 5, (100, 200, 500, 2000)), 2)
    show("Dense systems", misled(), 2)
