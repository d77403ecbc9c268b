"""DAGs as bit masks, and the regression of each variable on its parents.

A DAG's ``cells`` are boolean, ``[node, effect]``: the lagged nodes of a source come first, then
the K variables. As masks, a DAG is one integer for each effect, with a bit for each node.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from causalvar.core.types import Array
from causalvar.discovery.graphs.correlations import Correlations

Masks: TypeAlias = tuple[int, ...]


def members(mask: int) -> Iterator[int]:
    """The places of a mask's bits, lowest first."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def masks_of_cells(cells: Array) -> Masks:
    """Each column as a mask."""
    return tuple(sum(1 << row for row in np.flatnonzero(column).tolist()) for column in cells.T)


def cells_of(masks: Masks, nodes: int) -> Array:
    """Each mask as a column."""
    cells = np.zeros((nodes, len(masks)), dtype=bool)
    for effect, mask in enumerate(masks):
        cells[list(members(mask)), effect] = True
    return cells


def married(cells: Array) -> Array:
    """``[node, variable]``: the pairs that have a child in common."""
    past, k = len(cells) - cells.shape[1], cells.shape[1]
    return (cells @ cells[past:].T) & ~np.eye(past + k, k, -past, dtype=bool)


def skeleton(cells: Array) -> Array:
    """``[node, variable]``: the pairs that an arrow joins, either way."""
    links, now = cells.copy(), cells[len(cells) - cells.shape[1] :]
    links[len(cells) - len(now) :] |= now.T
    return links


def link_pairs(links: Array) -> list[tuple[int, int]]:
    """Each link of a ``[node, variable]`` array once, as a pair of nodes with the lower first."""
    past = len(links) - links.shape[1]
    return [(a, past + b) for a, b in np.argwhere(links).tolist() if a < past + b]


class Family(NamedTuple):
    """A standardised regression: its slopes and t-ratios by node, and the variance left."""

    slopes: Array
    t: Array
    variance: float


class ParentRegressions:
    """The regressions of a source's variables on sets of nodes, each done once."""

    def __init__(self, source: Correlations) -> None:
        self.source = source
        self._done: dict[tuple[int, int], Family] = {}

    def regression(self, effect: int, parents: int) -> Family:
        """One variable on the nodes of a mask."""
        if (effect, parents) not in self._done:
            corr, nodes = self.source.corr, list(members(parents))
            inverse = np.linalg.inv(corr[nodes][:, nodes])
            target = corr[nodes, self.source.past + effect]
            slopes, t = np.zeros((2, len(corr)))
            slopes[nodes] = np.linalg.solve(corr[nodes][:, nodes], target)
            variance = max(float(1 - slopes[nodes] @ target), np.finfo(float).eps)
            unit = variance / (self.source.freedom - len(nodes))
            t[nodes] = slopes[nodes] / np.sqrt(unit * np.diag(inverse))
            self._done[effect, parents] = Family(slopes, t, variance)
        return self._done[effect, parents]

    def deviance(self, dag: Masks) -> float:
        """Minus twice the log-likelihood, less the saturated model's."""
        logs = sum(math.log(self.regression(*family).variance) for family in enumerate(dag))
        return max(self.source.nobs * (logs - self.source.saturated), 0.0)

    def estimates(self, dag: Masks) -> tuple[Array, Array, Array]:
        """Standardised slopes and t-ratios ``[node, effect]``, and the residuals' correlations."""
        slopes, t, variances = map(
            np.array, zip(*(self.regression(*family) for family in enumerate(dag)), strict=True)
        )
        own = np.eye(len(self.source.corr))[self.source.past :]
        weights = (own - slopes) / np.sqrt(variances)[:, None]
        return slopes.T, t.T, weights @ self.source.corr @ weights.T
