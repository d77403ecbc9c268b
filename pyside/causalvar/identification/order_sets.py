"""Cholesky orders through subsets: a variable's shock depends only on the set before it.

An order is a path from the empty set to the full one, and each step of it places one variable. So
K 2^(K-1) steps hold all K! orders. ``before[a, b]`` says that a must come before b.
"""

import functools
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from causalvar.core import seeds
from causalvar.core.recipe import from_trait
from causalvar.core.types import Array
from causalvar.identification.recursive import causal_order
from causalvar.models.base import algebra
from causalvar.models.base.model import Model

# All the steps of 12 variables that nothing orders.
MOST_STEPS = 12 * 2**11
SAMPLED_ORDERS = 200


class Level(NamedTuple):
    """The steps from the sets of one size to those of the next, by their places in each."""

    start: Array
    variable: Array
    end: Array


class Orders(NamedTuple):
    """Some orders, as their steps.

    Attributes
    ----------
    variable, weight : ndarray
        For each step of all levels in turn, what it places, and the share of orders that take it.
    number : int or None
        How many orders there are; None if these are a sample of them.
    """

    levels: list[Level]
    variable: Array
    weight: Array
    number: int | None

    def impacts(self, sigma: Array) -> Array:
        """``[n, step, variable]``: the impact of the shock that each step makes."""
        # The draw is the last axis here, so that each operation runs over long rows.
        left = np.ascontiguousarray(algebra.correlation(sigma).transpose(1, 2, 0))[None]
        columns = []
        for start, variable, end in self.levels:
            column = left[start, variable] / np.sqrt(left[start, variable, variable])[:, None]
            columns.append(column)
            one = np.unique(end, return_index=True)[1]
            left = left[start[one]] - column[one, :, None] * column[one, None, :]
            left[range(len(one)), variable[one]] = left[range(len(one)), :, variable[one]] = 0.0
        return np.concatenate(columns).transpose(2, 0, 1) * algebra.deviations(sigma)[:, None]

    def least_total(self, costs: Array) -> float:
        """The least sum of the steps' costs along any order."""
        best, first = np.zeros(1), 0
        for start, _, end in self.levels:
            reached = np.full(end.max() + 1, np.inf)
            np.minimum.at(reached, end, best[start] + costs[first : first + len(start)])
            best, first = reached, first + len(start)
        return float(best[0])


def orders_within(before: Array) -> Orders:
    """Every order that ``before`` allows or, past the limit, a sample of them."""
    return _orders_within(before.tobytes(), len(before))


def are_sampled(before: Array) -> bool:
    """Whether ``before`` allows too many orders to go through."""
    k = len(before)
    return k << (k - 1) > MOST_STEPS and (not before.any() or _all_steps(before) is None)


@functools.lru_cache(maxsize=8)
def _orders_within(cells: bytes, k: int) -> Orders:
    before = np.frombuffer(cells, bool).reshape(k, k)
    steps, count = _all_steps(before) or (_sampled_steps(before), None)
    by_size: list[list[tuple[int, int]]] = [[] for _ in range(k)]
    for placed, variable in steps:
        by_size[placed.bit_count()].append((placed, variable))
    levels, places = [], {0: 0}
    for pairs in by_size:
        later: dict[int, int] = {}
        rows = [(places[s], v, later.setdefault(s | 1 << v, len(later))) for s, v in pairs]
        levels.append(Level(*np.array(rows).T))
        places = later
    weight = np.array([steps[pair] for pairs in by_size for pair in pairs])
    return Orders(levels, np.concatenate([level.variable for level in levels]), weight, count)


def _all_steps(before: Array) -> tuple[dict[tuple[int, int], float], int] | None:
    """Each step's share of the orders, and their number; None if there are too many steps."""
    needs = [sum(1 << int(a) for a in np.flatnonzero(column)) for column in before.T]
    steps: list[tuple[int, int]] = []
    ways_to, sets = Counter({0: 1}), [0]
    # The list grows as it is read, smaller sets first.
    for placed in sets:
        for variable, needed in enumerate(needs):
            if not placed >> variable & 1 and needed & placed == needed:
                steps.append((placed, variable))
                if (larger := placed | 1 << variable) not in ways_to:
                    sets.append(larger)
                ways_to[larger] += ways_to[placed]
        if len(steps) > MOST_STEPS:
            return None
    ways_from = Counter({sets[-1]: 1})
    for placed, variable in reversed(steps):
        ways_from[placed] += ways_from[placed | 1 << variable]
    count = ways_from[0]
    return {(s, v): ways_to[s] * ways_from[s | 1 << v] / count for s, v in steps}, count


def _sampled_steps(before: Array) -> dict[tuple[int, int], float]:
    """Those of random orders and, with no weight, of each variable's earliest and latest place."""
    k, first = len(before), causal_order(before)
    orders, random = np.tile(np.array(first, np.int16), (SAMPLED_ORDERS, 1)), seeds.generator(0)
    is_free = not before.any()
    # Swaps of neighbours, where allowed, leave every order equally likely.
    for sweep in range(6 * k * k):
        left, right = orders[:, sweep % 2 : k - 1 : 2], orders[:, sweep % 2 + 1 :: 2]
        swap = random.random(left.shape) < 0.5
        gap = (right - left) * (swap if is_free else swap & ~before[left, right])
        left += gap
        right -= gap
    steps: dict[tuple[int, int], float] = {}

    def add(order: Iterable[int], weight: float) -> None:
        placed = 0
        for variable in map(int, order):
            steps[placed, variable] = steps.get((placed, variable), 0.0) + weight
            placed |= 1 << variable

    for order in orders:
        add(order, 1 / SAMPLED_ORDERS)
    reach = algebra.reachable(before)
    for variable in range(k):
        add(sorted(first, key=lambda other: not reach[other, variable]), 0.0)
        add(sorted(first, key=lambda other: reach[variable, other]), 0.0)
    return steps


def precedence_of(model: Model) -> Array:
    """What `any_order` was told of a model's order; nothing, for any other model."""
    steps = from_trait(model.recipe, "many_orders")
    return steps[0].options["before"] if steps else np.zeros((len(model.names),) * 2, dtype=bool)
