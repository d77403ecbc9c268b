"""How often the usual band and the robust region hold the true response to a signed shock.

Run as ``python -m comparisons.studies.sign_coverage``.
"""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

HORIZON, LEVEL = 8, 0.68
NAMES = ["output", "prices", "rate"]
LAGS = np.array([[0.7, 0.0, -0.2], [0.1, 0.7, -0.1], [0.1, 0.2, 0.7]])
SIGNS = {"prices": -1, "rate": 1}


class Truth(NamedTuple):
    """The first shock's impact, what is assumed of it, and the sample."""

    impact: tuple[float, float, float]
    signs: dict[str, int]
    rows: int


TRUTHS = {
    "amid the set": Truth((0.0, -0.5, 0.5), SIGNS, 200),
    "near its end": Truth((-0.9, -0.1, 0.1), SIGNS, 200),
    "near its end, 50 rows": Truth((-0.9, -0.1, 0.1), SIGNS, 50),
    "near its end, 2,000 rows": Truth((-0.9, -0.1, 0.1), SIGNS, 2000),
    "with a zero": Truth((0.0, -0.1, 0.9), SIGNS | {"output": 0}, 200),
    "a wrong sign": Truth((-0.5, 0.5, 0.5), SIGNS, 200),
}


def coverage(truth: Truth, samples: int, draws: int) -> pd.Series:
    """For each kind of band, the share of responses that it holds, and that of its worst cell."""
    first = np.array(truth.impact)
    rotation = np.linalg.qr(first[:, None], mode="complete")[0]
    process = cv.var_process(LAGS, impact=np.column_stack([first, rotation[:, 1:]]), names=NAMES)
    true = cv.irf(process, HORIZON, draws=0).point[:, :, :1]
    held: dict[str, list[Any]] = {"usual": [], "robust": []}
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            options: dict[str, Any] = {"draws": draws, "seed": seed, "workers": 1}
            reduced = cv.var(cv.simulate(process, truth.rows, seed=seed), 1)
            model = cv.sign_svar(reduced, {"policy": truth.signs}, **options)
            found = cv.irf(model, HORIZON, level=LEVEL, interval="robust", **options)
            for name, (lower, upper) in (("usual", found._inner), ("robust", found.bands[LEVEL])):
                held[name].append((lower <= true) & (true <= upper))
    shares = {name: np.mean(each, axis=0) for name, each in held.items()}
    return pd.Series(
        {name: share.mean() for name, share in shares.items()}
        | {f"{name}, worst response": share.min() for name, share in shares.items()}
    )


if __name__ == "__main__":
    table = pd.DataFrame({name: coverage(truth, 200, 200) for name, truth in TRUTHS.items()})
    show(f"Coverage of {LEVEL:.0%} bands", table.T.rename_axis("the true shock"), 2)
