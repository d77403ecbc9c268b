"""How often a scenario is called implausible, or not modest, and one density better.

For scenarios, the truth is a VAR(1) of three series, fitted on 200 rows. The rate's path over eight
steps is either one that its own shocks gave, or that of a new regime, in which all of them are
positive.
"""

from collections.abc import Callable

import numpy as np

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.core.notes import has_note
from causalvar.evaluation.backtest.accuracy import diebold_mariano
from causalvar.evaluation.backtest.densities import crps, log_score
from causalvar.forecasting.outlook import Mixture
from comparisons.studies.verdicts import Verdict

_LAGS = np.array([[0.8, 0.0, -0.1], [0.1, 0.8, 0.0], [0.1, 0.2, 0.8]])
_IMPACT = np.array([[1.0, 0.0, 0.0], [0.2, 1.0, 0.0], [0.3, 0.3, 1.0]])
_STEPS = 8


def _notes(seed: int, shocks: np.ndarray, named: bool) -> tuple[str, ...]:
    data = cv.simulate(cv.var_process(_LAGS, impact=_IMPACT), 200, seed=seed)
    row, path, rate = data.to_numpy()[-1], [], data.columns[-1]
    for shock in shocks:
        row = _LAGS @ row + _IMPACT @ shock
        path.append(row[-1])
    with collected_warnings():
        model = cv.svar(cv.var(data, 1), order=list(data))
        return cv.forecast(model, 12, given={rate: path}, shocks=rate if named else None).notes


def _scenario_rows(samples: int) -> list[Verdict]:
    """With the rate's shock named, and with all shocks free."""
    found = []
    for named, shocks in [(True, "the rate's shocks"), (False, "all shocks")]:
        given: dict[str, list[bool]] = {"ordinary": [], "regime": [], "large": [], "chance": []}
        for seed in range(samples):
            usual = np.random.default_rng([1, seed]).standard_normal((_STEPS, 3))
            usual[:, :2] *= not named
            ordinary = _notes(seed, usual, named)
            regime = _notes(seed, np.tile([0, 0, 1.2], (_STEPS, 1)), named)
            given["ordinary"].append(has_note(ordinary, "immodest"))
            given["chance"].append(has_note(ordinary, "implausible"))
            given["regime"].append(has_note(regime, "immodest"))
            given["large"].append(has_note(_notes(seed, 3 * usual, named), "implausible"))
        share = {name: float(np.mean(each)) for name, each in given.items()}
        false, regime_text = f"a path that {shocks} gave", "eight rate shocks of 1.2 in a row"
        found += [
            Verdict("not modest", false, share["ordinary"], regime_text, share["regime"], samples),
            Verdict("implausible", false, share["chance"], "thrice those", share["large"], samples),
        ]
    return found


def _rejections(score: Callable[..., np.ndarray], samples: int, spread: float) -> float:
    """For two random walks, four steps ahead. The second is ``spread`` times as wide."""
    walks = np.random.default_rng(0).standard_normal((2, 104, samples)).cumsum(axis=1)
    first, second = (
        score(
            Mixture(walk[None, :-4], np.full((1, 100, samples), 2.0 * width), np.ones(1)),
            walk[4:],
            np.zeros(samples, bool),
        )
        for walk, width in zip(walks, (1.0, spread), strict=True)
    )
    return float(np.mean([diebold_mariano(gains, 4) < 0.05 for gains in (second - first).T]))


def rows(samples: int) -> list[Verdict]:
    """Those of scenarios, then the stars of a backtest's two scores, from 100 origins."""
    stars = [
        Verdict(
            f"the {name} differs at 5%",
            "two true densities, four steps ahead",
            _rejections(score, samples, 1.0),
            "one is three times too wide",
            _rejections(score, samples, 3.0),
            samples,
        )
        for name, score in [("CRPS", crps), ("log score", log_score)]
    ]
    return [*_scenario_rows(samples), *stars]
