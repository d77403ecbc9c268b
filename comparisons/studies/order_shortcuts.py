"""What the order search loses by its two shortcuts: stepwise equations, and a local search.

Run as ``python -m comparisons.studies.order_shortcuts``.
"""

import warnings
from collections.abc import Iterable

import numba
import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.discovery.orders.best_order import Families, explore, explore_nearby
from causalvar.discovery.orders.margins import Ranking
from causalvar.discovery.orders.shape_score import ShapeScorer
from causalvar.discovery.orders.sparsity_score import sparsity_of
from causalvar.models.base.design import Design
from comparisons.output import show
from comparisons.studies.order_processes import System, system


@numba.njit
def _every_subset(left: np.ndarray, bits: np.ndarray, nobs: int, best: np.ndarray) -> None:
    """Lower ``best[parents]`` to the score of the last column on each subset of the others."""
    last = len(bits)
    column, parents, depth = np.zeros(last + 1, np.int64), np.zeros(last + 1, np.int64), 0
    best[0] = nobs * np.log(left[0, last, last])
    while depth >= 0:
        j = column[depth]
        if j == last:
            depth -= 1
            continue
        for a in range(j + 1, last + 1):
            factor = left[depth, j, a] / left[depth, j, j]
            for b in range(a, last + 1):
                left[depth + 1, a, b] = left[depth, a, b] - factor * left[depth, j, b]
        column[depth] = column[depth + 1] = j + 1
        parents[depth + 1] = parents[depth] | bits[j]
        depth += 1
        score = nobs * np.log(left[depth, last, last]) + depth * np.log(nobs)
        best[parents[depth]] = min(best[parents[depth]], score)


def _exhaustive(design: Design) -> Families:
    k, lagged = design.k, design.m - 1
    cross = np.corrcoef(np.delete(design.rows(), design.const, axis=1).T)
    bits, best = np.append(np.zeros(lagged, int), 1 << np.arange(k)), np.full((k, 2**k), np.inf)
    for i in range(k):
        columns = np.append(np.delete(np.arange(len(cross)), lagged + i), lagged + i)
        left = np.tile(cross[np.ix_(columns, columns)], (len(cross), 1, 1))
        _every_subset(left, bits[columns[:-1]], design.nobs, best[i])
    variables, parents = np.indices(best.shape).reshape(2, -1)
    return Families(variables, parents[None], best.reshape(1, -1), True)


def _agreement(pairs: Iterable[tuple[Ranking, Ranking]]) -> dict[str, float]:
    same, gaps, errors = [], [], []
    for quick, full in pairs:
        same.append((quick.best == full.best).all())
        gaps.append(quick.score - full.score)
        shared = np.argwhere(quick.best & full.best)
        errors += [abs(quick.without(*each).cost - full.without(*each).cost) for each in shared]
    return {
        "same graph": float(np.mean(same)),
        "score within 2": float(np.mean(np.array(gaps) < 2)),
        "margins within 1": float(np.mean(np.array(errors) < 1)),
    }


def stepwise(columns: list[str], lags: int, windows: int = 40) -> dict[str, float]:
    """The search against one that tries every set of regressors, on 160-row windows of US data."""
    data, free = cv.datasets.us_macro()[columns], np.zeros((len(columns),) * 2, dtype=bool)
    pairs = []
    for start in range(windows):
        fit = cv.var(data.iloc[start : start + 160 + lags], lags)._fit
        lattice, families = explore(sparsity_of(fit), free)
        pairs.append((Ranking(lattice, families), Ranking(lattice, _exhaustive(fit.design))))
    return _agreement(pairs)


def _random_sparse(k: int, seed: int) -> System:
    rng = np.random.default_rng([seed, 2])
    while True:
        effects = rng.uniform(0.3, 0.6, (k, k)) * rng.choice([-1, 1], (k, k))
        b = np.eye(k) - np.tril(rng.random((k, k)) < 0.22, -1) * effects
        g = 0.5 * np.eye(k) + 0.2 * (rng.random((k, k)) < 0.05)
        if np.abs(np.linalg.eigvals(np.linalg.solve(b, g))).max() < 0.95:
            return system(b, g)


def local(method: str, samples: int = 50, k: int = 12) -> dict[str, float]:
    """The local search against the exact one, on random sparse systems with t(5) shocks."""
    free, pairs = np.zeros((k, k), dtype=bool), []
    for seed in range(samples):
        fit = cv.var(_random_sparse(k, seed).sample(300, seed, 5), 2)._fit
        score = sparsity_of(fit) if method == "gets" else ShapeScorer(fit.resid[None])
        pairs.append((Ranking(*explore_nearby(score, free)), Ranking(*explore(score, free))))
    return _agreement(pairs)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    names = list(cv.datasets.us_macro())
    monetary = ["gdp", "prices", "unemployment", "rate", "money"]
    results = {
        "stepwise, 6 variables, 2 lags": stepwise(names[:6], 2),
        "stepwise, 5 variables, 3 lags": stepwise(monetary, 3),
        "local, `gets`": local("gets"),
        "local, `shape`": local("shape"),
    }
    show("Against the full search", pd.DataFrame(results).T.rename_axis("shortcut"), 2)
