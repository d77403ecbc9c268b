"""How well shocks are identified by their shape or by a break, and how the tests of that behave.

Run as ``python -m comparisons.studies.identification``.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

Shocks = Callable[[np.random.Generator, tuple[int, int]], np.ndarray]

LAGS = np.array([[0.5, 0.1, -0.1], [0.2, 0.4, 0.0], [0.1, 0.2, 0.5]])
# In A u = e, each variable moves the later ones; with feedback, the third moves the first by 0.4.
RECURSIVE = np.linalg.inv([[1.0, 0.0, 0.0], [-0.5, 1.0, 0.0], [-0.3, -0.4, 1.0]])
FEEDBACK = np.linalg.inv([[1.0, 0.0, -0.4], [-0.5, 1.0, 0.0], [-0.3, -0.4, 1.0]])
_TOTAL = np.linalg.inv(np.eye(3) - LAGS)
BLANCHARD_QUAH = (np.eye(3) - LAGS) @ np.linalg.cholesky(_TOTAL @ FEEDBACK @ FEEDBACK.T @ _TOTAL.T)
_BURN_IN = 50


def student(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """Independent t(5) shocks of variance 1."""
    return random.standard_t(5, shape) * np.sqrt(3 / 5)


def skewed(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """Independent chi-square(4) shocks, standardised."""
    return (random.chisquare(4, shape) - 4) / np.sqrt(8)


def normal(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """Standard normal shocks."""
    return random.standard_normal(shape)


def two_normal(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """One t(5) shock and two normal ones: just short of identification."""
    return np.hstack([student(random, (shape[0], 1)), normal(random, (shape[0], 2))])


def common_volatility(random: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """Multivariate t(5) shocks: uncorrelated and fat-tailed, but not independent."""
    return normal(random, shape) * np.sqrt(3 / random.chisquare(5, (shape[0], 1)))


def fitted(
    impact: np.ndarray, shocks: Shocks, rows: int, seed: int, ratios: Any = (1.0, 1.0, 1.0)
) -> Any:
    """The VAR(1) of a sample whose variances are multiplied by ``ratios`` in its second half."""
    draws = shocks(np.random.default_rng(seed), (_BURN_IN + rows, 3))
    draws[_BURN_IN + rows // 2 :] *= np.sqrt(ratios)
    values = draws @ impact.T
    for t in range(1, len(values)):
        values[t] += LAGS @ values[t - 1]
    return cv.var(pd.DataFrame(values[_BURN_IN:], columns=["x", "y", "z"]), 1)


def _table(
    cases: dict[str, Any], outcome: Callable[[Any, int], dict[str, Any]], samples: int
) -> pd.DataFrame:
    """For each case, the share of each true-or-false outcome, and the median of each number."""
    rows = {}
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for name, case in cases.items():
            found = pd.DataFrame([outcome(case, seed) for seed in range(samples)])
            rows[name] = {
                column: values.mean() if values.dtype == bool else values.median()
                for column, values in found.items()
            }
    return pd.DataFrame(rows).T.rename_axis("truth")


STRUCTURES = {
    "recursive, t(5)": (RECURSIVE, student, {}),
    "feedback of 0.4, t(5)": (FEEDBACK, student, {}),
    "recursive, skewed": (RECURSIVE, skewed, {}),
    "Blanchard-Quah, t(5)": (BLANCHARD_QUAH, student, {"long_run": True}),
    "feedback of 0.4, normal": (FEEDBACK, normal, {}),
    "recursive, common volatility": (RECURSIVE, common_volatility, {}),
}


def structure_checks(samples: int = 100, cases: dict[str, Any] = STRUCTURES) -> pd.DataFrame:
    """How often `check_structure` and its parts reject at 5%, with 1,000 rows."""

    def outcome(case: Any, seed: int) -> dict[str, Any]:
        impact, shocks, scheme = case
        test = cv.check_structure(cv.svar(fitted(impact, shocks, 1000, seed), **scheme))
        return {name: part.pvalue < 0.05 for name, part in {"zeros": test, **test.parts}.items()}

    return _table(cases, outcome, samples)


SHAPES = {
    "t(5), 1,000 rows": (FEEDBACK, student, 1000),
    "t(5), 1,000 rows, own impacts of 1": (FEEDBACK / np.diag(FEEDBACK), student, 1000),
    "t(5), 200 rows": (FEEDBACK, student, 200),
    "skewed, 1,000 rows": (FEEDBACK, skewed, 1000),
    "two normal shocks, 1,000 rows": (FEEDBACK, two_normal, 1000),
    "two normal shocks, 200 rows": (FEEDBACK, two_normal, 200),
}


def independent_shocks(samples: int = 200, cases: dict[str, Any] = SHAPES) -> pd.DataFrame:
    """`independent=True` on the system with feedback."""

    def outcome(case: Any, seed: int) -> dict[str, Any]:
        return _recovery(cv.svar(fitted(*case, seed), independent=True), case[0])

    return _table(cases, outcome, samples)


BREAKS = {
    "ratios 4, 1, 1/4; 1,000 rows": (normal, 1000, (4, 1, 0.25)),
    "ratios 4, 1, 1/4; 200 rows": (normal, 200, (4, 1, 0.25)),
    "ratios 4, 1, 1; 1,000 rows": (normal, 1000, (4, 1, 1)),
    "ratios 4, 1, 1; 200 rows": (normal, 200, (4, 1, 1)),
    "ratios 4, 1, 1; t(5), 1,000 rows": (student, 1000, (4, 1, 1)),
}


def volatility_breaks(samples: int = 200, cases: dict[str, Any] = BREAKS) -> pd.DataFrame:
    """`volatility` on the system with feedback, with a break in the middle of the sample."""

    def outcome(case: Any, seed: int) -> dict[str, Any]:
        shocks, rows, ratios = case
        model = fitted(FEEDBACK, shocks, rows, seed, ratios)
        return _recovery(cv.svar(model, volatility=rows // 2), FEEDBACK)

    return _table(cases, outcome, samples)


def _recovery(model: Any, impact: np.ndarray) -> dict[str, Any]:
    return {
        "median largest error in impact": np.abs(model.impact.to_numpy() - impact).max(),
        "called identified": model.identification.pvalue < 0.05,
    }


if __name__ == "__main__":
    show("check_structure: rejections at 5%", structure_checks())
    show("independent=True", independent_shocks())
    show("volatility", volatility_breaks())
