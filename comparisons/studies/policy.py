"""How often the bands of counterfactuals, exogenous responses and histories hold the truth.

Run as ``python -m comparisons.studies.policy [SAMPLES]``.
"""

import sys
import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from comparisons.output import show

HORIZON, LEVEL, NAMES = 8, 0.9, ["output", "prices", "rate"]
IMPACT = np.array([[1.0, 0.0, 0.0], [0.3, 0.8, 0.0], [0.4, 0.3, 0.6]])
# What the news does to each variable, at lags 0 and 1.
NEWS = np.array([[0.5, 0.2, 0.0], [0.3, 0.0, 0.2]])
RULES: dict[str, dict[str, Any]] = {
    "held rate": {"hold": "rate", "using": "rate", "through": 3},
    "date 0": {"hold": "rate", "using": ["prices", "rate"], "surprises": False},
}


class Truth(NamedTuple):
    """Each variable's own lag, and the rows of a sample."""

    own_lag: float
    rows: int

    @property
    def lags(self) -> Array:
        """The lag matrix."""
        return self.own_lag * np.eye(3) + np.array([[0, 0, -0.2], [0.1, 0, -0.1], [0.1, 0.1, 0]])


TRUTHS = {"usual": Truth(0.6, 200), "persistent": Truth(0.9, 200), "short": Truth(0.6, 60)}


def filtered(lags: Array, inputs: Array) -> Array:
    """What a VAR(1) makes of ``[row, variable, ...]``, from zero."""
    path = inputs.copy()
    for row in range(1, len(path)):
        path[row] += lags @ path[row - 1]
    return path


def with_news(lags: Array, news: Array, shocks: Array) -> pd.DataFrame:
    """A sample that the news and the shocks drive."""
    pushes = np.outer(news, NEWS[0]) + np.outer(np.r_[0, news[:-1]], NEWS[1])
    return pd.DataFrame(filtered(lags, shocks @ IMPACT.T + pushes), columns=NAMES)


def coverage(truth: Truth, samples: int, draws: int) -> pd.Series:
    """The share of cells that each kind of band holds, of those not zero by design."""
    process, held = cv.var_process(truth.lags, impact=IMPACT, names=NAMES), defaultdict(list)
    pulse = filtered(truth.lags, np.vstack([NEWS, np.zeros((HORIZON - 1, 3))]))[..., None]

    def score(name: str, found: Any, true: Array) -> None:
        held[name].append(((found.lower <= true) & (true <= found.upper))[true != 0].mean())

    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        changes = {
            name: cv.counterfactual(process, "output", horizon=HORIZON, **rule).difference.point
            for name, rule in RULES.items()
        }
        for seed in range(samples):
            options: dict[str, Any] = {"draws": draws, "level": LEVEL, "seed": seed, "workers": 1}
            numbers = np.random.default_rng(seed).standard_normal((truth.rows, 4))
            shocks, news = numbers[:, :3], numbers[:, 3]
            model = cv.var(with_news(truth.lags, 0 * news, shocks), 1)
            for name, rule in RULES.items():
                found = cv.counterfactual(model, "output", horizon=HORIZON, **rule, **options)
                score(name, found.difference, changes[name])
            true = filtered(truth.lags, IMPACT * shocks[1:, None])
            score("history", cv.historical_decomposition(model, **options), true)
            data = with_news(truth.lags, news, shocks)
            model = cv.var(data, 1, exog={"news": news}, exog_lags=1)
            score("exogenous", cv.irf(model, HORIZON, exog="news", **options), pulse)
    return pd.DataFrame(held).mean()


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    table = pd.DataFrame({name: coverage(truth, count, 199) for name, truth in TRUTHS.items()})
    show(f"Coverage of {LEVEL:.0%} bands", table.T.rename_axis("truth"), 2)
