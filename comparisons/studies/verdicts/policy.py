"""The warnings of a predicted exogenous variable, the Lucas critique and overlapping shocks."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.core.types import Array
from comparisons.studies.policy import IMPACT, NAMES, NEWS, RULES, TRUTHS, filtered, with_news
from comparisons.studies.verdicts import Verdict

LAGS, ROWS = TRUTHS["usual"].lags, 200
PROCESS = cv.var_process(LAGS, impact=IMPACT, names=NAMES)
_RISING = np.linspace(0.3, 3, ROWS)
# From standard normal numbers: the news, and what the other shocks are multiplied by.
_EXOGENOUS: dict[str, Callable[[Array], tuple[Array, Any]]] = {
    "white noise": lambda z: (z, 1.0),
    "a persistent series": lambda z: (signal.lfilter([1], [1, -1.3, 0.35], z), 1.0),
    "rare events": lambda z: (z * (abs(z) > 2), 1.0),
    "volatility that rises with the variables'": lambda z: (z * _RISING, _RISING[:, None]),
    "white noise, 40 rows": lambda z: (z[:40], 1.0),
}


def _is_predicted(data: pd.DataFrame, news: Array) -> bool:
    model = cv.var(data, 2, exog={"news": news}, exog_lags=1)
    return has_note(cv.irf(model, 0, exog="news", draws=0).notes, "exog_is_predicted")


def _exogenous(kind: str, seed: int) -> bool:
    numbers = np.random.default_rng(seed).standard_normal((ROWS, 4))
    news, spread = _EXOGENOUS[kind](numbers[:, 3])
    return _is_predicted(with_news(LAGS, news, numbers[: len(news), :3] * spread), news)


def _reacting(seed: int) -> bool:
    lags = np.block([[LAGS, NEWS[1:].T], [np.array([[0.3, 0, 0, 0]])]])
    series = filtered(lags, np.random.default_rng(seed).standard_normal((ROWS, 4)))
    return _is_predicted(pd.DataFrame(series[:, :3], columns=NAMES), series[:, 3])


def _is_immodest(modesty: float, seed: int) -> bool:
    rule = RULES["held rate"]
    size = modesty / cv.counterfactual(PROCESS, "output", size=1, **rule).modesty
    model = cv.var(cv.simulate(PROCESS, ROWS, seed=seed), 1)
    found = cv.counterfactual(model, "output", size=size, draws=0, **rule)
    return has_note(found.notes, "lucas_critique")


def _overlap(prices: int, seed: int) -> bool:
    signs = {"a": {"output": 1, "prices": 1}, "b": {"output": 1, "prices": prices, "rate": 1}}
    model = cv.var(cv.simulate(PROCESS, ROWS, seed=seed), 1)
    found = cv.sign_svar(model, signs, draws=100, seed=seed, workers=1)
    return has_note(found.notes, "shocks_overlap")


def rows(samples: int) -> list[Verdict]:
    """How often each is given where it is false, and where it is true."""

    def share(given: Callable[[int], bool]) -> float:
        with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
            return float(np.mean([given(seed) for seed in range(samples)]))

    power = share(_reacting)
    return [
        *(
            Verdict(
                "the variables predict an exogenous one",
                kind,
                share(partial(_exogenous, kind)),
                "it reacts to output by 0.3",
                power,
                samples,
            )
            for kind in _EXOGENOUS
        ),
        Verdict(
            "the Lucas critique bites",
            "a true modesty of 1.5",
            share(partial(_is_immodest, 1.5)),
            "a true modesty of 3",
            share(partial(_is_immodest, 3.0)),
            samples,
        ),
        Verdict(
            "two shocks cannot be told apart",
            "one sign alike and one opposite",
            share(partial(_overlap, -1)),
            "one's signs are among the other's",
            share(partial(_overlap, 1)),
            samples,
        ),
    ]
