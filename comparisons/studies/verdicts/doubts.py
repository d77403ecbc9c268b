"""A study's doubts, and what it says of two periods, two states and a panel's units."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.study.changes import DATES, OWN_DYNAMICS, TIME_EFFECTS
from causalvar.study.comparisons import differing
from causalvar.study.findings import granger_verdicts
from comparisons.studies.verdicts import Verdict
from comparisons.studies.verdicts.core import (
    IMPACT,
    LAGS,
    REVERSED,
    broken,
    has_chief_doubt,
    pandemic,
    series,
    stable,
    study_of,
    unrelated,
)


def in_states(seed: int, on: Any = LAGS, rows: int = 450) -> pd.DataFrame:
    """A VAR whose lag matrix is ``on`` after a row in which a persistent outside state is."""
    rng = np.random.default_rng([seed, 33])
    state = np.cumsum(rng.random(rows) < 0.08) % 2 == 1
    lags = np.where(np.roll(state, 1)[:, None, None], on, LAGS)
    data = series(lags, rng.standard_normal((rows, 3)) @ IMPACT.T)
    return data.assign(state=state[-len(data) :])


def panel(seed: int, shared: float = 0.0, spread: float = 0.0) -> pd.DataFrame:
    """Ten units of 60 rows.

    A ``shared`` shock moves c, and a in the next row. The own lags differ by up to ``spread``.
    """
    rng = np.random.default_rng([seed, 31])
    world = rng.standard_normal(110)
    common = shared * np.column_stack([np.roll(world, 1), 0 * world, world])
    units = (
        series(
            LAGS * 0.7 + np.diag(rng.uniform(-spread, spread, 3)),
            rng.standard_normal((110, 3)) @ IMPACT.T + common,
        ).assign(unit=unit)
        for unit in range(10)
    )
    return pd.concat(units)


def _alters(kind: str) -> Callable[[Any], bool]:
    return lambda study: any(each.kind == kind and each.matters for each in study._variants)


def _periods_differ(study: Any) -> bool:
    return study.periods is not None and bool(differing(study.periods, "c"))


def _states_differ(study: Any) -> bool:
    return bool(differing(study.states, "c"))


def _predicts(study: Any) -> bool:
    return bool(granger_verdicts(study)["passes"].any())


def _dynamics_differ(study: Any) -> bool:
    return any(each.kind == OWN_DYNAMICS for each in study._variants)


CALM, REVERSAL, HUGE = "a stable normal VAR", "one effect reversed midway", "two huge dates"
WALKS = "3 random walks"
EQUAL, BY_STATE = "equal states", "one effect reversed by state"
ALIKE, SHARED, UNLIKE = "independent, equal units", "a shared shock", "own lags that differ by 0.3"
TRUTHS: dict[str, tuple[Callable[[int], pd.DataFrame], dict[str, Any]]] = {
    CALM: (stable, {}),
    WALKS: (lambda seed: unrelated(seed, 3, walks=True), {}),
    REVERSAL: (broken, {}),
    HUGE: (pandemic, {}),
    EQUAL: (in_states, {"state": "state"}),
    BY_STATE: (lambda seed: in_states(seed, REVERSED), {"state": "state"}),
    ALIKE: (panel, {"by": "unit"}),
    SHARED: (lambda seed: panel(seed, shared=1.0), {"by": "unit"}),
    UNLIKE: (lambda seed: panel(seed, spread=0.3), {"by": "unit"}),
}
JUDGEMENTS = [
    ("the past of a series predicts another", _predicts, WALKS, CALM),
    ("a chief doubt", has_chief_doubt, CALM, REVERSAL),
    ("a few dates change the answer", _alters(DATES), CALM, HUGE),
    ("an effect differs between the periods", _periods_differ, CALM, REVERSAL),
    ("an effect differs between the states", _states_differ, EQUAL, BY_STATE),
    ("time effects change the answer", _alters(TIME_EFFECTS), ALIKE, SHARED),
    ("the units' dynamics differ", _dynamics_differ, ALIKE, UNLIKE),
]


def rows(samples: int) -> list[Verdict]:
    """Each judgement, on a truth where it is false and on one where it is true."""
    studies = {
        name: [study_of(data(seed), seed, **options) for seed in range(samples)]
        for name, (data, options) in TRUTHS.items()
    }

    def rate(given: Callable[[Any], bool], truth: str) -> float:
        return float(np.mean(list(map(given, studies[truth]))))

    return [
        Verdict(words, false, rate(given, false), true, rate(given, true), samples)
        for words, given, false, true in JUDGEMENTS
    ]
