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
    k, places = len(sigma), ordered_pairs(len(sigma))
    smaller = [WithoutCauses(lag_matrices[None], sigma[None], [cause]) for cause in range(k)]
    parts = [smaller[cause].feedback([effect]) for cause, effect in places]
    return Pairs(places, Feedback(*map(np.concatenate, zip(*parts, strict=True))))
