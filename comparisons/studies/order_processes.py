"""The known systems ``B y = G y(-1) + ... + e`` on which the order search is studied."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv


class System(NamedTuple):
    """A process with unit shocks, and its same-period arrows as (cause, effect)."""

    process: Any
    arrows: set[tuple[str, str]]

    def sample(self, rows: int, seed: int, shocks: str | float = "normal") -> pd.DataFrame:
        """A sample with its columns shuffled, so that their order gives nothing away."""
        data = cv.simulate(self.process, rows, shocks=shocks, seed=seed)
        return data[np.random.default_rng(seed).permutation(data.columns)]


def system(b: Any, *lags: Any) -> System:
    """The system with this B and these G."""
    impact, names = np.linalg.inv(b), [f"y{i + 1}" for i in range(len(b))]
    impact[np.abs(impact) < 1e-12] = 0.0
    process = cv.var_process([impact @ np.asarray(g) for g in lags], impact=impact, names=names)
    return System(process, {(names[j], names[i]) for i, j in np.argwhere(b) if i != j})


def _sparse() -> System:
    b, first, second = np.eye(6), 0.5 * np.eye(6), np.diag([-0.3, 0.0] * 3)
    b[[1, 2, 3, 3, 4, 5], [0, 0, 1, 2, 3, 4]] = -0.5, 0.5, -0.5, -0.4, 0.5, -0.5
    first[0, 5], first[2, 4], second[5, 1] = 0.2, 0.3, 0.3
    return system(b, first, second)


def _triangle(same_period: tuple[float, float, float], lagged: float) -> System:
    b, g = np.eye(3), 0.6 * np.eye(3)
    b[np.tril_indices(3, -1)], g[:2, 2] = same_period, lagged
    return system(b, g)


SPARSE = _sparse()
# Krolzig (2003), section 4, and the same with effects that a test finds about half the time.
PAPER = _triangle((0.4, 0.5, -0.5), 0.4)
WEAK = _triangle((0.18, 0.18, -0.18), 0.17)


def dense(seed: int, *, recursive: bool = True) -> System:
    """A stable system of 3 variables and 1 lag, with |B| from .3 to .6 and |G| from .2 to .5."""
    rng = np.random.default_rng([seed, 1])
    while True:
        signs = rng.choice([-1, 1], (2, 3, 3))
        b, g = signs[0] * rng.uniform(0.3, 0.6, (3, 3)), signs[1] * rng.uniform(0.2, 0.5, (3, 3))
        np.fill_diagonal(b, 1.0)
        b = np.tril(b) if recursive else b
        if np.abs(np.linalg.eigvals(np.linalg.solve(b, g))).max() < 0.95:
            return system(b, g)


def arrows_in(model: Any) -> set[tuple[str, str]]:
    """A recursive model's arrows."""
    return {(cause, effect) for effect, causes in model.parents.items() for cause in causes}
