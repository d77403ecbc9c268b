"""Every ordered pair's feedback from one model, each given all the other variables."""

import itertools
from typing import NamedTuple

import numpy as np

from causalvar.causality.state_space import Feedback, WithoutCauses
from causalvar.core.types import Array


class Pairs(NamedTuple):
    """Each ordered pair ``(cause, effect)``, and a `Feedback` with one entry for each."""

    places: list[tuple[int, int]]
    feedback: Feedback


def ordered_pairs(k: int) -> list[tuple[int, int]]:
    """Every ``(cause, effect)``, cause by cause."""
    return list(itertools.permutations(range(k), 2))


def all_pairs(lag_matrices: Array, sigma: Array) -> Pairs:
    """From one stable model, by one Riccati equation for each cause."""
    k = len(sigma)
    orders = np.array([[cause, *range(cause), *range(cause + 1, k)] for cause in range(k)])
    # With one lag, BLAS would sum a stack in another order, and the last digit would change.
    stacks = [orders] if len(lag_matrices) > 1 else orders[:, None]
    parts = [_from_first(lag_matrices, sigma, stack) for stack in stacks]
    return Pairs(ordered_pairs(k), Feedback(*map(np.concatenate, zip(*parts, strict=True))))


def _from_first(lag_matrices: Array, sigma: Array, orders: Array) -> Feedback:
    """For each order of the variables, the feedback from its first to each later one."""
    # Only the cause's own column of each lag matrix is needed.
    columns = lag_matrices[:, orders, orders[:, :1]].swapaxes(0, 1)[..., None]
    smaller = WithoutCauses(columns, sigma[orders[:, :, None], orders[:, None]], [0])
    by_effect = zip(*(smaller.feedback([effect]) for effect in range(1, len(sigma))), strict=True)
    return Feedback(*(np.concatenate(np.stack(each, axis=1)) for each in by_effect))
