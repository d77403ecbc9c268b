"""All the families weighed against each other, and the limits of what can be weighed."""

import functools
from typing import NamedTuple

import numpy as np

from causalvar.core.errors import counted
from causalvar.core.types import Array
from causalvar.discovery.evidence.coordinates import coordinates_of, standard_factor
from causalvar.discovery.evidence.dense import dense_blocks, dense_evidence
from causalvar.discovery.evidence.directed import Directed
from causalvar.discovery.evidence.partitions import Partitions, count_steps
from causalvar.discovery.evidence.sparse import grids_of, sparse_lags_evidence
from causalvar.discovery.orders.best_order import MOST_VARIABLES
from causalvar.discovery.tiers import Tiers, precedence
from causalvar.models.base.design import Design

SURE = 0.95
FAMILIES = ("directed", "dense", "sparse lags")
_PRIORS = np.array([2, 1, 1])
_MOST_SECONDS = 10.0
# Past this, cross-products keep too few digits of the residuals' own.
_LARGEST_SPREAD = 1e5


class Posterior(NamedTuple):
    """``arrows[cause, effect]``, and each family's log evidence ``[coordinates, family]``."""

    arrows: Array
    evidence: Array

    @property
    def families(self) -> Array:
        """Each family's probability, shaped like ``evidence``."""
        weights = _PRIORS * np.exp(self.evidence - self.evidence.max())
        return weights / weights.sum()

    @property
    def log_odds(self) -> float:
        """Of the directed families against the others."""
        weights = self.evidence + np.log(_PRIORS)
        return float(np.logaddexp.reduce(weights[:, 0]) - np.logaddexp.reduce(weights[:, 1:], None))


def obstacle(design: Design, tiers: Tiers) -> str | None:
    """Why this model cannot be weighed, with the way out; None if it can."""
    k, lags = design.k, design.lags
    if k > MOST_VARIABLES or _seconds(k, lags, list(map(len, tiers))) > _MOST_SECONDS:
        return (
            f"{counted(k, 'variable')} with {counted(lags, 'lag')} are too many to weigh in all "
            "the orders allowed. Give tiers= that name every variable in small groups, or fit "
            "fewer variables or lags."
        )
    factor, nobs = standard_factor(design)
    if not np.linalg.norm(factor, axis=0).max() < _LARGEST_SPREAD * np.sqrt(max(nobs, 0)):
        return (
            "a variable moves so much more than its residual that the weights would be rounding "
            "error. Take logs or differences, or fit a constant."
        )
    return None


def posterior_of(design: Design, tiers: Tiers) -> Posterior:
    """Weigh a model that has no `obstacle`. The last few answers are kept."""
    factor, nobs = standard_factor(design)
    before = precedence(tiers, design.names)
    return _posterior(factor.tobytes(), nobs, before.tobytes(), design.k, design.lags)


@functools.lru_cache(maxsize=16)
def _posterior(factor: bytes, nobs: int, before: bytes, k: int, lags: int) -> Posterior:
    spaces = coordinates_of(np.frombuffer(factor).reshape(k * (lags + 1), -1), k, nobs)
    partitions = _partitions(before, k)
    grids = [grid for data in spaces for grid in grids_of(data)]
    directed = Directed(grids, partitions, dense_blocks(spaces, partitions))
    evidence = [
        (directed.evidence(data.name), dense_evidence(data), sparse_lags_evidence(data))
        for data in spaces
    ]
    precedes = partitions.precedes()
    undirected = Posterior(precedes, np.array(evidence))
    chance = undirected.families[:, 0].sum()
    arrows = chance * directed.arrows(precedes) + (1 - chance) * precedes
    return undirected._replace(arrows=arrows.clip(0, 1))


@functools.lru_cache(maxsize=4)
def _partitions(before: bytes, k: int) -> Partitions:
    return Partitions(np.frombuffer(before, dtype=bool).reshape(k, k))


def _seconds(k: int, lags: int, tiers: list[int]) -> float:
    """Roughly what the steps and the whole system's sparse lags take, on one core."""
    columns = k * (lags + 1)
    steps = count_steps(tiers, k - sum(tiers))
    return steps * (columns**2 + 400) / 1.2e7 + (k * columns) ** 3 / 1e9
