"""How often each diagnostic test rejects a true model at 5%.

Run: python -m comparisons.studies.diagnostic_sizes [SAMPLES]
"""

import sys
import warnings
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from causalvar.diagnostics.breaks import search_break
from causalvar.models.base.model import Model
from comparisons.output import show

ROWS, BURN = 160, 50
# With 39 draws, a p-value of at most 0.05 is a test of size 5%.
DRAWS = 39
STABLE = np.array([[0.6, 0.0, -0.2], [0.3, 0.5, 0.0], [0.0, 0.3, 0.6]])
COINTEGRATED = np.eye(3) + np.outer([-0.3, 0.2, 0.0], [1, -1, 0])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.4, 0.4, 0.7]])
MASK = np.vstack([STABLE.T != 0, np.zeros((3, 3)), np.ones(3)])
CALMING = np.where(np.arange(ROWS) < ROWS // 2, 2.0, 1.0)


def sample(rng: np.random.Generator, lag: Array, spread: Array | float = 1.0) -> Array:
    """Three series from a VAR(1) with a constant; ``spread`` scales each row's errors."""
    values = rng.standard_normal((BURN + ROWS, 3)) @ IMPACT.T
    values[BURN:] *= np.reshape(spread, (-1, 1))
    for t in range(1, len(values)):
        values[t] += 0.2 + lag @ values[t - 1]
    return values[BURN:]


CASES: dict[str, Callable[[np.random.Generator], Model]] = {
    "VAR": lambda rng: cv.var(sample(rng, STABLE), 2),
    "subset, OLS": lambda rng: cv.restrict(cv.var(sample(rng, STABLE), 2), mask=MASK),
    "subset, FIML": lambda rng: cv.restrict(
        cv.var(sample(rng, STABLE), 2), mask=MASK, estimator="fiml"
    ),
    "weighted": lambda rng: cv.var(sample(rng, STABLE, CALMING), 2, weights=CALMING**-2),
    "VECM": lambda rng: cv.vecm(sample(rng, COINTEGRATED), 2, rank=1),
    "unit roots, VAR": lambda rng: cv.var(sample(rng, COINTEGRATED), 2),
    "variance falls": lambda rng: cv.var(sample(rng, STABLE, CALMING), 2),
}


def pvalues(model: Model, seed: int) -> dict[str, float]:
    """Every test of one model; those of `stability` for its last equation."""
    found = {
        kind: cv.serial_test(model, kind=kind) for kind in ("portmanteau", "adjusted", "bg", "es")
    }
    chow = cv.chow_test(model, ROWS // 2)
    found |= {
        "ARCH": cv.arch_test(model),
        "normality": cv.normality_test(model),
        "Chow, middle": chow,
        "Chow, last 4 rows": cv.chow_test(model, ROWS - 4),
        "Chow, covariance": chow.covariance,
    }
    if model.overid is None:
        found["Chow, bootstrap"] = cv.chow_test(model, ROWS // 2, draws=DRAWS, seed=seed, workers=1)
    paths = cv.stability(model).table.tail(3)
    return {
        **{name: test.pvalue for name, test in found.items()},
        "break search": search_break(model._fit, DRAWS, seed, 1, False).pvalues[0],
        **dict(zip(paths["test"], paths["pvalue"], strict=True)),
        "LR of restrictions": model.overid.pvalue if model.overid else np.nan,
    }


def sizes(samples: int, cases: Iterable[str] = CASES, seed: int = 0) -> pd.DataFrame:
    """The share of rejections, tests by cases."""
    shares = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cv.CausalVarWarning)
        for case in cases:
            rng = np.random.default_rng(seed)
            found = pd.DataFrame([pvalues(CASES[case](rng), draw) for draw in range(samples)])
            shares[case] = (found <= 0.05).where(found.notna()).astype(float).mean()
    return pd.DataFrame(shares).rename_axis("test")


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    show(f"Rejections at 5% in {count} samples of {ROWS} rows", sizes(count))
