"""How often the shape of the shocks finds the order of a dense recursive system.

Run as ``python -m comparisons.studies.order_by_shape``.
"""

import warnings

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.discovery.orders.shape_evidence import cross_examine
from comparisons.output import show
from comparisons.studies.order_processes import dense

CASES: list[tuple[str | float, int]] = [
    (5, 200),
    (5, 500),
    (10, 500),
    ("normal", 500),
    ("normal", 5000),
]


def outcomes(shocks: str | float, rows: int, samples: int = 500) -> dict[str, float]:
    """Shares of samples with the exact order, and of arrows that are right, strong or fragile."""
    exact, arrows = [], []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            truth = dense(seed)
            found = cv.discover(cv.var(truth.sample(rows + 1, seed, shocks), 1), "shape")
            exact.append(found.order == truth.process.names)
            table = found.arrows.merge(cross_examine(found))
            arrows += [
                ((row.cause, row.effect) in truth.arrows, row.margin > 6, bool(row.dates))
                for row in table.itertuples()
            ]
    right, strong, fragile = np.array(arrows).T
    return {
        "exact order": float(np.mean(exact)),
        "arrows right": right.mean(),
        "margin over 6": strong.mean(),
        "over 6 and wrong": (strong & ~right).mean(),
        "over 6 by 5 dates or fewer": (strong & fragile).mean(),
    }


if __name__ == "__main__":
    results = [
        {"shocks": shocks if shocks == "normal" else f"t({shocks})", "rows": rows}
        | outcomes(shocks, rows)
        for shocks, rows in CASES
    ]
    show("Dense recursive systems", pd.DataFrame(results))
