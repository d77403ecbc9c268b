"""Sums over ordered partitions: each step puts a block of variables after a set of others.

It is the order search's programme, with sums for minima. Sets of variables are bit masks.
"""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.discovery.orders.best_order import masks_of

# A block of b variables has this prior weight, times b!, against 1 for each of its orders.
BLOCK_WEIGHT = 0.1


class Partitions:
    """The steps that the tiers' `precedence` allows, by block.

    ``blocks[step]`` comes after ``earlier[step]`` with the log weight ``log_prior[step]``.
    """

    def __init__(self, before: Array) -> None:
        self.k = len(before)
        self.blocks, self.earlier = _steps(masks_of(before).tolist())
        sizes = members(self.blocks, self.k).sum(axis=1)
        self.single = sizes == 1
        weights = [math.log(BLOCK_WEIGHT * math.factorial(b)) for b in range(self.k + 1)]
        self.log_prior = np.where(self.single, 0.0, np.array(weights)[sizes])
        ends = np.stack([self.earlier, self.earlier | self.blocks])
        sets, places = np.unique(ends, return_inverse=True)
        self._tails, self._heads = places.reshape(2, -1)
        self._sets, depth = len(sets), members(sets, self.k).sum(axis=1)
        self._forward = _layers(self._tails, self._heads, depth)
        self._backward = _layers(self._heads, self._tails, -depth)
        self._log_divisor = self._sums(self.log_prior[:, None], self._forward)[-1, 0]

    def weigh(self, evidence: Array) -> tuple[Array, Array]:
        """From each step's log evidence ``[step, prior]``, the log of its mean over partitions.

        Also the log of the part of that mean which passes through each step.
        """
        weights = evidence + self.log_prior[:, None]
        ahead = self._sums(weights, self._forward) - self._log_divisor
        behind = self._sums(weights, self._backward)
        return ahead[-1], ahead[self._tails] + weights + behind[self._heads]

    def precedes(self) -> Array:
        """``[a, b]``: the share of the admissible orders that put a before b."""
        total, through = self.weigh(np.where(self.single, 0.0, -np.inf)[:, None])
        return self.across(np.exp(through - total)[:, 0])

    def together(self, chances: Array) -> Array:
        """``[a, b]``: the chance that two variables share a block, from that of each step."""
        placed = members(self.blocks, self.k)
        return placed.T @ (chances[:, None] * placed)

    def across(self, chances: Array) -> Array:
        """``[a, b]``: the chance that b is placed after a, from that of each step."""
        return members(self.earlier, self.k).T @ (chances[:, None] * members(self.blocks, self.k))

    def _sums(self, weights: Array, layers: list[tuple[Array, ...]]) -> Array:
        sums = np.zeros((self._sets, weights.shape[1]))
        for steps, sources, starts, targets in layers:
            sums[targets] = np.logaddexp.reduceat(sums[sources] + weights[steps], starts)
        return sums


def members(sets: Array, k: int) -> Array:
    """``[set, variable]``: who is in each."""
    return sets[:, None] >> np.arange(k) & 1


def count_steps(tiers: list[int], free: int) -> int:
    """How many steps tiers of these sizes allow, with so many variables in none."""
    within, starts = (
        sum(3**size - 2**size for size in tiers),
        1 + sum(2**size - 1 for size in tiers),
    )
    return within * 3**free + starts * (3**free - 2**free)


def _steps(needs: list[int]) -> tuple[Array, Array]:
    steps, waiting, seen = [], [0], {0}
    while waiting:
        placed = waiting.pop()
        ready = sum(1 << i for i, need in enumerate(needs) if not need & ~placed) & ~placed
        block = ready
        while block:
            steps.append((block, placed))
            if placed | block not in seen:
                seen.add(placed | block)
                waiting.append(placed | block)
            block = block - 1 & ready
    blocks, earlier = np.array(sorted(steps), np.int64).T.copy()
    return blocks, earlier


def _layers(sources: Array, targets: Array, depth: Array) -> list[tuple[Array, ...]]:
    """The steps into the sets of each depth in turn, grouped by set."""
    sequence = np.argsort(targets, kind="stable")
    layers: list[tuple[Array, ...]] = []
    for level in np.unique(depth[targets]):
        steps = sequence[depth[targets[sequence]] == level]
        reached, starts = np.unique(targets[steps], return_index=True)
        layers.append((steps, sources[steps], starts, reached))
    return layers
