"""Known truths, with and without a direction, on which the probabilities of arrows are studied."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from comparisons.studies.order_processes import PAPER, SPARSE, System, dense, system

Random = np.random.Generator
Shocks = Callable[[Random, int, int], Array]
_BURN_IN = 200


def normal(rng: Random, rows: int, k: int) -> Array:
    """Independent normal shocks."""
    return rng.standard_normal((rows, k))


def student(freedom: float) -> Shocks:
    """Independent Student-t shocks of variance 1."""
    return lambda rng, rows, k: rng.standard_t(freedom, (rows, k)) * np.sqrt(1 - 2 / freedom)


def shared_volatility(rng: Random, rows: int, k: int) -> Array:
    """Normal shocks times one volatility, whose log is an AR(1) of .95 with innovations of .2."""
    logs = itertools.accumulate(0.2 * rng.standard_normal(rows), lambda x, e: 0.95 * x + e)
    return normal(rng, rows, k) * np.exp(list(logs))[:, None]


def huge_dates(rng: Random, rows: int, k: int) -> Array:
    """Normal shocks, with two dates multiplied by 12 and 8."""
    shocks = normal(rng, rows, k)
    shocks[rng.choice(np.arange(_BURN_IN + 10, rows), 2, replace=False)] *= [[12], [8]]
    return shocks


class Truth(NamedTuple):
    """A way to draw a system, and how its samples are made and fitted."""

    name: str
    draw: Callable[[Random], System]
    lags: int
    rows: int
    cumulated: bool = False
    shocks: Shocks = normal
    observed: Callable[[pd.DataFrame, Random], pd.DataFrame] = lambda data, _: data

    def model(self, seed: int) -> tuple[cv.VAR, set[tuple[str, str]]]:
        """The VAR of one sample, with its columns shuffled, and the true arrows."""
        rng = np.random.default_rng([seed, *self.name.encode()])
        process, arrows = self.draw(rng)
        lags, k = process.lag_matrices, len(process.names)
        values = (
            self.shocks(rng, _BURN_IN + self.lags + self.rows, k) @ np.asarray(process.impact).T
        )
        for t in range(len(lags), len(values)):
            values[t] += np.einsum("lij,lj->i", lags, values[t - len(lags) : t][::-1])
        data = pd.DataFrame(values[_BURN_IN:], columns=process.names)
        data = self.observed(data, rng)
        data = data.cumsum() if self.cumulated else data
        return cv.var(data[rng.permutation(data.columns)], self.lags), arrows


def _signed(rng: Random, low: float, high: float, shape: tuple[int, ...]) -> Array:
    return rng.choice([-1, 1], shape) * rng.uniform(low, high, shape)


def random_system(
    rng: Random,
    k: int,
    arrows: float = 1.0,
    cross: float = 1.0,
    own: tuple[float, float] | None = (0.3, 0.7),
    *,
    common: bool = False,
    bystanders: int = 0,
    children: int = 0,
) -> System:
    """A stable system of k variables with these shares of the arrows and of the cross lags.

    ``common`` adds a shock that moves all k. Without ``own``, own lags are like cross lags.
    A bystander is an unrelated AR(1), and a child also has one arrow from an earlier variable.
    """
    size = k + bystanders + children
    while True:
        b, g, covariance = np.eye(size), np.zeros((size, size)), np.eye(size)
        b[:k, :k] -= (
            _signed(rng, 0.3, 0.6, (k, k)) * (rng.random((k, k)) < arrows) * np.tri(k, k, -1)
        )
        g[:k, :k] = _signed(rng, 0.2, 0.5, (k, k)) * (rng.random((k, k)) < cross)
        g *= 0.7 if k >= 5 else 1.0
        np.fill_diagonal(g[k:, k:], rng.uniform(0.3, 0.7, size - k))
        if own:
            np.fill_diagonal(g[:k, :k], rng.uniform(*own, k))
        for child in range(size - children, size):
            b[child, rng.integers(child)] = _signed(rng, 0.3, 0.6, ())
        if common:
            loadings = _signed(rng, 0.4, 0.9, (k,))
            covariance[:k, :k] = 0.6 * np.eye(k) + np.outer(loadings, loadings)
        if np.abs(np.linalg.eigvals(np.linalg.solve(b, g))).max() < max(0.95, own[1] if own else 0):
            process, true = system(b, g)
            impact = np.asarray(process.impact) @ np.linalg.cholesky(covariance)
            return System(
                cv.var_process(process.lag_matrices, impact=impact, names=process.names), true
            )


def us_system(rng: Random, columns: list[str]) -> System:
    """A VAR(4) of US data to 2007. Every order gives the same data, so a random one is true."""
    model = cv.var(cv.datasets.us_macro()[columns].loc[:"2007Q4"], 4)
    process = cv.var_process(
        model.lag_matrices, impact=np.linalg.cholesky(model.sigma), names=columns
    )
    return System(process, set(itertools.combinations(rng.permutation(columns).tolist(), 2)))


def dense_system(rng: Random) -> System:
    """Three variables without zeros, whose own lags are like the others."""
    return dense(int(rng.integers(2**31)))


def four_arrows(rng: Random, hidden: float | None = None) -> System:
    """Five variables with 4 arrows, own lags of .3 to .9, and 15% of the cross lags.

    With ``hidden``, a sixth variable with that own lag moves two or three of them.
    """
    while True:
        b, g = np.eye(6), 0.7 * _signed(rng, 0.2, 0.5, (6, 6)) * (rng.random((6, 6)) < 0.15)
        effects, causes = np.array(np.tril_indices(5, -1))[:, rng.choice(10, 4, replace=False)]
        b[effects, causes] = _signed(rng, 0.3, 0.6, (4,))
        g[5], g[:, 5] = 0, 0
        np.fill_diagonal(g, [*rng.uniform(0.3, 0.9, 5), hidden or 0])
        moved = rng.choice(5, rng.integers(2, 4), replace=False)
        b[moved, 5] = _signed(rng, 0.4, 0.9, moved.shape)
        k = 5 if hidden is None else 6
        if np.abs(np.linalg.eigvals(np.linalg.solve(b, g))).max() < 0.95:
            process, true = system(b[:k, :k], g[:k, :k])
            return System(process, {arrow for arrow in true if "y6" not in arrow})


def _hidden(name: str, own_lag: float, rows: int) -> Truth:
    draw = partial(four_arrows, hidden=own_lag)
    return Truth(name, draw, 2, rows, observed=lambda data, _: data.drop(columns="y6"))


def _output_drives(rng: Random) -> System:
    b, g = np.eye(3), np.diag([0.9, 0.5, 0.8])
    b[1:, 0] = _signed(rng, 0.8, 1.2, (2,))
    process, true = system(b, g)
    # The effects have little noise of their own, so they measure the cause better than its data do.
    impact = np.asarray(process.impact) * [1, 0.3, 0.6]
    return System(cv.var_process(process.lag_matrices, impact=impact, names=process.names), true)


def _mismeasured(data: pd.DataFrame, rng: Random) -> pd.DataFrame:
    return data.assign(y1=data["y1"] + rng.standard_normal(len(data)))


def _shifted(data: pd.DataFrame, rng: Random) -> pd.DataFrame:
    later = np.arange(len(data)) >= len(data) // 2
    return data + np.outer(later, rng.standard_normal(data.shape[1])) * data.std().to_numpy()


def _total(
    name: str, own: tuple[float, float], common: bool = False, summed: bool = False
) -> Truth:
    """Two parts, and their total with noise of .1 or .2."""

    def draw(rng: Random) -> System:
        parts = random_system(rng, 2, 0, 0, own, common=common).process
        return System(parts, {("y1", "total"), ("y2", "total")})

    def with_total(data: pd.DataFrame, rng: Random) -> pd.DataFrame:
        noise = rng.choice([0.1, 0.2]) * rng.standard_normal(len(data))
        return data.assign(total=data["y1"] + data["y2"] + noise)

    return Truth(name, draw, 2, 300, summed, observed=with_total)


def _of(k: int, *shares: object, **more: object) -> Callable[[Random], System]:
    return lambda rng: random_system(rng, k, *shares, **more)  # type: ignore[arg-type]


_COMMON = partial(_of, common=True)
_FOUR = ["gdp", "prices", "rate", "money"]
_SIX = ["gdp", "consumption", "prices", "unemployment", "rate", "money"]
FOUR_ARROWS = Truth("sparse, 5 variables and 4 arrows", four_arrows, 2, 200)
TOTALS = [
    _total("two white parts and their total", (0.0, 0.0)),
    _total("persistent parts", (0.7, 0.9)),
    _total("parts with a common shock", (0.3, 0.7), common=True),
    _total("cumulated parts", (0.0, 0.4), summed=True),
]
# No prior can tell a cause from a good measure of a hidden one.
MISLEADING = [
    _hidden("4 arrows, and a hidden white cause", 0.0, 200),
    _hidden("4 arrows, and a hidden AR(1) cause of 0.8", 0.8, 200),
    _hidden("the same", 0.8, 1000),
    Truth("4 arrows, and a break in the mean", four_arrows, 2, 1000, observed=_shifted),
    Truth("one cause of two, measured with error", _output_drives, 2, 200, observed=_mismeasured),
]
TRUTHS = [
    FOUR_ARROWS,
    FOUR_ARROWS._replace(name="the same", rows=1000),
    Truth("sparse, 6 variables", lambda _: SPARSE, 2, 100),
    Truth("the same", lambda _: SPARSE, 2, 200),
    Truth("5 persistent variables, 40% of arrows", _of(5, 0.4, 0, (0.85, 0.99)), 2, 200),
    Truth("5 variables, 40% of arrows, few lags, cumulated", _of(5, 0.4, 0.2), 4, 200, True),
    Truth("4 variables, 60% of arrows, half the cross lags", _of(4, 0.6, 0.5), 2, 200),
    Truth("Krolzig's process", lambda _: PAPER, 5, 200),
    Truth("3 variables, no zeros", dense_system, 1, 500),
    Truth("the same, with two children", _of(3, 1, 1, None, children=2), 2, 300),
    Truth("4 variables, no zeros, cumulated", _of(4, 1, 1, None), 4, 200, True),
    Truth("4 variables, no zeros, and a bystander", _of(4, 1, 1, None, bystanders=1), 2, 200),
    Truth("5 variables, no zeros", _of(5), 2, 200),
    Truth("4 variables with a common shock", _COMMON(4, 0, 0.15), 2, 200),
    Truth("the same, cumulated", _COMMON(4, 0, 0.15), 4, 200, True),
    Truth("the same, not cumulated, with a bystander", _COMMON(4, 0, 0.15, bystanders=1), 2, 200),
    Truth("3 with a common shock and two children, cumulated",
          _COMMON(3, 0, 0.15, children=2), 3, 300, True),
    Truth("a US VAR of 4 variables, in a random order", partial(us_system, columns=_FOUR), 4, 192),
    Truth("a US VAR of 6 variables, in a random order", partial(us_system, columns=_SIX), 4, 192),
]  # fmt: skip
# These break what the priors assume, and played no part in choosing them.
HARDER = [
    Truth("sparse, with t(4) shocks", lambda _: SPARSE, 2, 200, shocks=student(4)),
    Truth("sparse, with a shared volatility", lambda _: SPARSE, 2, 200, shocks=shared_volatility),
    Truth("sparse, with two huge dates", lambda _: SPARSE, 2, 200, shocks=huge_dates),
    Truth("common shock, shared volatility", _COMMON(4, 0, 0.15), 2, 200, shocks=shared_volatility),
    Truth("common shock, two huge dates", _COMMON(4, 0, 0.15), 2, 200, shocks=huge_dates),
    Truth("common shock, short", _COMMON(4, 0, 0.15), 2, 50),
    Truth("common shock, long", _COMMON(4, 0, 0.15), 2, 2000),
    Truth("4 variables, no zeros, long", _of(4), 2, 2000),
]

SHAPES = [
    Truth("normal, times one volatility", dense_system, 1, 500, shocks=shared_volatility),
    Truth("normal, with two huge dates", dense_system, 1, 500, shocks=huge_dates),
    Truth("normal", dense_system, 1, 500),
    Truth("independent t(5)", dense_system, 1, 500, shocks=student(5)),
    Truth("independent t(5)", dense_system, 1, 200, shocks=student(5)),
    Truth("independent t(10)", dense_system, 1, 500, shocks=student(10)),
]
