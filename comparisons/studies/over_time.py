"""How often bands by date and of a difference cover, and how often tests by date reject.

Run as ``python -m comparisons.studies.over_time [SAMPLES]``.
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

ROWS, MIDDLE, HORIZON = 200, 100, 8
NAMES = ["x", "y", "z"]
# Persistent, as quarterly data are: the largest root is 0.88. The past of z does not move x.
LAGS = np.array(
    [
        [[1.2, -0.1, 0.0], [0.05, 1.2, 0.05], [0.2, -0.3, 0.9]],
        [[-0.25, 0.05, 0.0], [0.0, -0.35, 0.0], [-0.1, 0.2, -0.1]],
    ]
)
CHANGE = np.array([[[0.0, 0.0, 0.0], [0.0, -0.1, 0.0], [0.1, 0.0, -0.4]], np.zeros((3, 3))])
IMPACT = np.array([[1.0, 0.0, 0.0], [-0.2, 0.8, 0.0], [0.3, -0.4, 0.8]])

_LATE = np.arange(ROWS) >= MIDDLE
# How much of the change has come at each date.
PATHS = {"constant": np.zeros(ROWS), "drifting": np.linspace(0, 1, ROWS), "break": 1.0 * _LATE}
SCALES = {
    "constant": np.ones((ROWS, 1)),
    "halving": np.where(_LATE, 0.5**0.5, 1.0)[:, None],
    "one falling to a ninth": np.where(_LATE[:, None], [1, 1, 1 / 3], 1.0),
}
CUTS = {"breaks": {"breaks": MIDDLE}, "window": {"window": 60, "at": 99}, "kernel": {"at": MIDDLE}}
_LOOSE = {"tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}


def sample(seed: int, path: str = "constant", variances: str = "constant") -> pd.DataFrame:
    """One sample, made without the code under test."""
    random = np.random.default_rng(seed)
    scales = np.vstack([np.ones((100, 3)), SCALES[variances] * np.ones(3)])
    values = random.standard_normal((100 + ROWS, 3)) * scales @ IMPACT.T
    for t, share in enumerate(np.r_[np.zeros(98), PATHS[path]], start=2):
        first, second = LAGS + share * CHANGE
        values[t] += first @ values[t - 1] + second @ values[t - 2]
    return pd.DataFrame(values[100:], columns=NAMES)


def truth(share: float) -> np.ndarray:
    """The responses to shocks of one unit, with the coefficients of one date."""
    first, second = LAGS + share * CHANGE
    paths = [np.zeros((3, 3)), IMPACT / np.diag(IMPACT)]
    for _ in range(HORIZON):
        paths.append(first @ paths[-1] + second @ paths[-2])
    return np.array(paths[1:])


def coverage(samples: int, path: str, fit: Callable[..., Any], **cut: Any) -> np.ndarray:
    """How often each estimated cell's 90% band covers: of one date, or of a difference."""
    hits = []
    for seed in range(samples):
        cases = cv.over_time(fit(sample(seed, path)), **cut)
        found = cv.irf(cases, HORIZON, size=1, level=0.9, draws=300, seed=seed, workers=1)
        if len(cases) == 1:
            bands, true = found[MIDDLE], truth(PATHS[path][MIDDLE])
        else:
            bands, true = found.difference, truth(PATHS[path][-1]) - truth(0.0)
        hits.append(((bands.lower <= true) & (true <= bands.upper))[bands.upper > bands.lower])
    return np.mean(hits, axis=0)


def least_squares(data: pd.DataFrame) -> cv.VAR:
    """The VAR of the right order."""
    return cv.var(data, 2)


def rejections(samples: int, path: str, variances: str, cut: str) -> float:
    """How often the test of constancy rejects at 5%."""
    models = (least_squares(sample(seed, path, variances)) for seed in range(samples))
    tests = (
        cv.over_time(model, **CUTS[cut], draws=60, seed=seed, workers=1).constancy
        for seed, model in enumerate(models)
    )
    return float(np.mean([test.pvalue < 0.05 for test in tests]))


def granger_size(samples: int, cov: str, **cut: Any) -> float:
    """How often a true null is rejected at 5% at the middle date."""
    dates = (cv.over_time(least_squares(sample(seed)), **cut) for seed in range(samples))
    return float(np.mean([cv.granger(c[MIDDLE], "z", "x", cov=cov).pvalue < 0.05 for c in dates]))


def main(samples: int = 200) -> None:
    """Print the tables."""
    warnings.simplefilter("ignore")
    settings: list[tuple[str, str, Callable[..., Any], dict[str, Any]]] = [
        ("difference of periods", "constant", least_squares, CUTS["breaks"]),
        ("difference of periods", "break", least_squares, CUTS["breaks"]),
        ("difference of windows", "break", least_squares, {"window": 70, "at": [69, ROWS - 1]}),
    ]
    for path in ("constant", "drifting"):
        settings.append(("kernel", path, least_squares, CUTS["kernel"]))
        settings.append(("kernel, prior", path, lambda d: cv.bvar(d, 2, **_LOOSE), CUTS["kernel"]))
    rows = []
    for name, path, fit, cut in settings:
        cells = coverage(samples, path, fit, **cut)
        rows.append((name, path, cells.mean(), cells.min()))
    show(
        "Coverage of 90% bands",
        pd.DataFrame(rows, columns=["bands", "truth", "mean", "worst cell"]),
    )
    truths = [
        *(("constant", name) for name in SCALES),
        ("drifting", "constant"),
        ("break", "constant"),
    ]
    rates = [(*each, *(rejections(samples, *each, cut) for cut in CUTS)) for each in truths]
    show(
        "Constancy rejected at 5%",
        pd.DataFrame(rates, columns=["coefficients", "variances", *CUTS]),
    )
    cuts = {"kernel": {"at": MIDDLE}, "window of 52": {"window": 52, "at": MIDDLE}}
    sizes = [
        (name, *(granger_size(samples, cov, **cut) for cov in ("classic", "hc3")))
        for name, cut in cuts.items()
    ]
    show(
        "A true Granger null rejected at 5%",
        pd.DataFrame(sizes, columns=["rows", "classic", "hc3"]),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
