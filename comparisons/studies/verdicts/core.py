"""The words of `weigh`, of the tests of a model, and of a study's first screen."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.notes import code_of, has_note
from causalvar.core.types import Array
from causalvar.core.workers import threads_at_most
from causalvar.identification.instruments.strength import middling, weakness
from causalvar.study.optional_parts import extra_lags
from causalvar.study.selection import effects_table
from comparisons.studies.arrow_truths import (
    FOUR_ARROWS,
    MISLEADING,
    SHAPES,
    TOTALS,
    shared_volatility,
    student,
)
from comparisons.studies.sure_arrows import sure_arrows
from comparisons.studies.verdicts import Verdict

ROWS, DRAWS, _BURN_IN = 200, 200, 50
# c lowers a with a lag, and a and b move c at once.
LAGS = np.array([[0.6, 0.1, -0.3], [0.2, 0.6, 0.0], [0.1, 0.1, 0.7]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.4, 1.0, 0.0], [0.3, 0.3, 1.0]])
REVERSED = LAGS * [[1, 1, -0.5], [1, 1, 1], [1, 1, 1]]


def series(lags: Array, errors: Array) -> pd.DataFrame:
    """A VAR(1) of these errors, after a burn-in. ``lags`` is one matrix, or one for each row."""
    values, lags = errors.copy(), np.broadcast_to(lags, (len(errors), *lags.shape[-2:]))
    for t in range(1, len(values)):
        values[t] += lags[t] @ values[t - 1]
    dates = pd.period_range("1970Q1", periods=len(values) - _BURN_IN, freq="Q")
    return pd.DataFrame(values[_BURN_IN:], dates, list("abcdefg")[: values.shape[1]])


def _normal(seed: int, k: int = 3) -> Array:
    return np.random.default_rng([seed, k, 29]).standard_normal((_BURN_IN + ROWS, k))


def unrelated(seed: int, k: int = 4, walks: bool = False) -> pd.DataFrame:
    """Random walks, or AR(1) series with own lags of .3 to .9."""
    own = np.ones(k) if walks else np.random.default_rng(seed).uniform(0.3, 0.9, k)
    return series(np.diag(own), _normal(seed, k))


def stable(seed: int) -> pd.DataFrame:
    """A stable normal VAR."""
    return series(LAGS, _normal(seed) @ IMPACT.T)


def broken(seed: int) -> pd.DataFrame:
    """The same, with c's effect on a reversed from the middle."""
    later = np.arange(_BURN_IN + ROWS) >= _BURN_IN + ROWS // 2
    return series(np.where(later[:, None, None], REVERSED, LAGS), _normal(seed) @ IMPACT.T)


def pandemic(seed: int) -> pd.DataFrame:
    """The same, with a fall of 20 standard deviations that is soon undone."""
    data = stable(seed)
    data.iloc[-10:-8] -= np.outer([20, 6], [1, 0.3, 1])
    return data


def _with_shocks(shocks: Callable[..., Array], seed: int) -> pd.DataFrame:
    return series(LAGS, shocks(np.random.default_rng(seed), _BURN_IN + ROWS, 3) @ IMPACT.T)


def _moving_average(seed: int) -> pd.DataFrame:
    return series(LAGS, _normal(seed) + 0.6 * np.roll(_normal(seed), 1, axis=0))


def _cointegrated(seed: int) -> pd.DataFrame:
    return unrelated(seed, 2) + unrelated(seed, 1, walks=True).to_numpy()


def announces(model: cv.VAR, seed: int, one_order: bool = False) -> bool:
    """Whether the first screen states an effect; from the study's own parts."""
    orders = cv.svar(model) if one_order else cv.any_order(model)
    lead = cv.irf(orders, draws=DRAWS, seed=seed, workers=1)
    causality = cv.causality_table(model, extra_lags=extra_lags(model)) if model.lags else None
    return bool(effects_table(lead, {}, model, causality)["clear"].any())


def study_of(data: pd.DataFrame, seed: int, **more: Any) -> Any:
    """A study of c's shock, which comes last."""
    options = {"tiers": "a, b < c", "shock": "c", "identify": "any-order", "draws": DRAWS}
    return cv.analyze(data, **options | more, seed=seed, workers=1)


def has_chief_doubt(study: Any) -> bool:
    """Whether a doubt reaches the first screen."""
    return bool(study.findings["chief doubts"])


def _is_called_strong(expected_f: float, seed: int) -> bool:
    noise = _normal(seed, 1)[_BURN_IN:, 0]
    share = (expected_f - 1) / (expected_f - 1 + ROWS)
    data, own = stable(seed), _normal(seed)[_BURN_IN:, 0]
    instrument = pd.Series(np.sqrt(share) * own + np.sqrt(1 - share) * noise, data.index, name="z")
    strength = cv.proxy_svar(cv.var(data, 1), instrument, "a").strength
    return not (weakness(strength) or middling(strength))


def _is_refuted(shocks: Callable[..., Array], order: str, seed: int) -> bool:
    """Whether `check_structure` rejects, with no warning that its premise fails."""
    test = cv.check_structure(cv.svar(cv.var(_with_shocks(shocks, seed), 1), order=list(order)))
    return test.pvalue < 0.05 <= test.premise.pvalue and not has_note(
        test.notes, "shared_volatility"
    )


def share(samples: int, given: Callable[[int], Any]) -> float:
    """Of the samples in which a judgement is given."""
    with threads_at_most(1):
        return float(np.mean([bool(given(seed)) for seed in range(samples)]))


def _of_arrows(samples: int) -> list[Verdict]:
    rate = partial(share, samples)

    def total(seed: int) -> Any:
        return cv.weigh(TOTALS[seed % len(TOTALS)].model(seed)[0])

    def sparse(seed: int) -> Any:
        return cv.weigh(FOUR_ARROWS.model(seed)[0])

    def unfounded(truth: Any, seed: int, method: str = "sparsity") -> bool:
        model, true = truth.model(seed)
        return bool(sure_arrows(model, method) - true)

    some, is_sure = ("sparse, 4 arrows", rate(lambda s: sparse(s).sure)), "some arrow is sure"
    identity = [
        rate(lambda s, of=of: has_note(of(s).notes, "near_identity")) for of in (sparse, total)
    ]
    from_total = rate(lambda s: any(cause == "total" for cause, _ in total(s).sure))
    shape = [
        rate(lambda s, t=t: sure_arrows(t.model(s)[0], "shape")) for t in (SHAPES[0], SHAPES[4])
    ]
    found = [
        (is_sure, "from a total to its part", from_total, *some),
        (
            is_sure,
            "a false one, with a hidden AR(1) cause",
            rate(partial(unfounded, MISLEADING[1])),
            *some,
        ),
        ("a near identity", some[0], identity[0], "a total and its parts", identity[1]),
        ("shape directs an arrow", "one shared volatility", shape[0], "t(5) shocks", shape[1]),
    ]
    return [Verdict(*row, samples) for row in found]


def _of_the_first_screen(samples: int) -> list[Verdict]:
    def of_unrelated(k: int, walks: bool, one_order: bool, seed: int) -> bool:
        return announces(cv.var(unrelated(seed, k, walks), "aic"), seed, one_order)

    nulls = {
        "4 unrelated AR(1)": (4, False, False),
        "4 random walks": (4, True, False),
        "7 unrelated AR(1)": (7, False, False),
        "7 random walks": (7, True, False),
        "4 unrelated AR(1), in one order": (4, False, True),
        "4 random walks, in one order": (4, True, True),
    }
    power = share(samples, lambda seed: announces(FOUR_ARROWS.model(1000 + seed)[0], seed))
    return [
        Verdict(
            "the first screen states an effect",
            name,
            share(samples, partial(of_unrelated, *null)),
            "sparse, 4 arrows",
            power,
            samples,
        )
        for name, null in nulls.items()
    ]


def _of_the_tests(samples: int) -> list[Verdict]:
    rate = partial(share, samples)

    def failed(data: Callable[[int], pd.DataFrame], seed: int) -> Any:
        return cv.diagnose(cv.var(data(seed), 1), draws=99, seed=seed, workers=1).advice

    def root(verdict: str, walks: bool, seed: int) -> bool:
        return code_of(cv.unit_roots(unrelated(seed, 1, walks)).verdicts["a"]) == verdict

    faults = {
        "portmanteau": ("moving-average errors", _moving_average),
        "autocorrelation": ("moving-average errors", _moving_average),
        "ARCH": ("a shared volatility", partial(_with_shocks, shared_volatility)),
        "normality": ("t(5) shocks", partial(_with_shocks, student(5))),
        "break": ("one effect reversed midway", broken),
    }
    by_chance = [failed(stable, seed) for seed in range(samples)]
    found = [
        (
            f"the {test} test fails",
            "a stable normal VAR",
            rate(lambda seed, test=test: test in by_chance[seed]),
            fault,
            rate(lambda seed, test=test, data=data: test in failed(data, seed)),
        )
        for test, (fault, data) in faults.items()
    ]
    walk, ar = "a random walk", "an AR(1) of .3 to .9"
    ranks = [
        rate(lambda seed, data=data: cv.johansen(data(seed), 2, trend="restricted_const").rank)
        for data in (partial(unrelated, k=2, walks=True), _cointegrated)
    ]
    refuted = [
        rate(partial(_is_refuted, shocks, order))
        for shocks, order in ((student(5), "abc"), (shared_volatility, "abc"), (student(5), "cba"))
    ]
    strong = [rate(partial(_is_called_strong, expected)) for expected in (10, 50)]
    found += [
        (
            "stationary",
            walk,
            rate(partial(root, "stationary", True)),
            ar,
            rate(partial(root, "stationary", False)),
        ),
        (
            "a unit root",
            ar,
            rate(partial(root, "unit_root", False)),
            walk,
            rate(partial(root, "unit_root", True)),
        ),
        *(
            ("the order is refuted", f"the true order, {shocks}", false, "its reverse", refuted[2])
            for shocks, false in (("t(5) shocks", refuted[0]), ("a shared volatility", refuted[1]))
        ),
        ("a rank over 0", "2 random walks", ranks[0], "one common trend", ranks[1]),
        ("the instrument is strong", "an expected F of 10", strong[0], "of 50", strong[1]),
    ]
    return [Verdict(*row, samples) for row in found]


def rows(samples: int) -> list[Verdict]:
    """Each judgement, on a truth where it is false and on one where it is true."""
    return [*_of_arrows(samples), *_of_the_first_screen(samples), *_of_the_tests(samples)]
