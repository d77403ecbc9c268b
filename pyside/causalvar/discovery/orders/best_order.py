"""Causal orders as paths: each step puts one variable after a set of others, its offer.

A family is a variable with its same-period parents and a score. A step costs the score of the
best family that it allows, so the cheapest path is the best order (Krolzig, section 6.1, in
K 2^(K - 1) steps and not K! orders). Sets of variables are bit masks.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from causalvar.core.progress import Bar, bar
from causalvar.core.types import Array
from causalvar.discovery.tiers import order_within

# Scores closer than this are equal.
TIE = 1e-7
MOST_EXACT = 12
# A set must fit in one word.
MOST_VARIABLES = 60
_BEAM_WIDTH = 200


class Families(NamedTuple):
    """``variables[family]``, with ``parents`` and ``scores`` ``[n, family]`` for n samples.

    If ``nested``, a family serves any step that offers its parents; otherwise only the step that
    offers exactly those.
    """

    variables: Array
    parents: Array
    scores: Array
    nested: bool


# Maps variables and their offers to the families found.
Scorer: TypeAlias = Callable[[Array, Array], Families]


class PathCosts(NamedTuple):
    """Each sample's best order: its score (infinite if none), and each variable's offer."""

    totals: Array
    offers: Array


class Lattice:
    """Those of some steps that the tiers' `precedence` allows."""

    def __init__(self, variables: Array, offers: Array, before: Array) -> None:
        self.k = len(before)
        not_yet_placed = masks_of(before)[variables] & ~offers
        allowed = not_yet_placed == 0
        variables, offers = variables[allowed], offers[allowed]
        by_variable = np.lexsort((offers, variables))
        self.variables, self.offers = variables[by_variable], offers[by_variable]
        self._starts = np.searchsorted(self.variables, np.arange(self.k + 1))
        ends = np.stack([self.offers, self.offers | 1 << self.variables])
        self._tails, self._heads = np.unique(ends, return_inverse=True)[1].reshape(2, -1)
        self._sequence = np.argsort(self._heads, kind="stable")

    def costs(self, families: Families) -> Array:
        """``[n, step]``: the score of the best family that each step allows."""
        from causalvar.kernels.orders import step_costs

        variables, parents, scores, nested = families
        costs = np.full((len(scores), len(self.offers)), np.inf)
        if nested:
            parents = np.array(np.broadcast_to(parents, scores.shape), order="C")
            step_costs(self.offers, self._starts, variables, parents, scores, costs)
            return costs
        for i in range(self.k):
            own, steps = np.flatnonzero(variables == i), slice(*self._starts[i : i + 2])
            _, step, family = np.intersect1d(
                self.offers[steps], parents[0, own], assume_unique=True, return_indices=True
            )
            costs[:, steps.start + step] = scores[:, own[family]]
        return costs

    def cheapest(self, families: Families, ties: Array) -> PathCosts:
        """The best order of each sample; the variable with the largest of ``ties`` goes last."""
        from causalvar.kernels.orders import cheapest_paths

        costs = self.costs(families)
        taken, totals = np.zeros((len(costs), self.k), np.int64), np.empty(len(costs))
        ties = np.array(np.broadcast_to(ties, taken.shape), float, order="C")
        graph = (self.variables, self._tails, self._heads, self._sequence)
        cheapest_paths(*graph, costs, ties, TIE, taken, totals)
        return PathCosts(totals, self.offers[taken] * np.isfinite(totals)[:, None])


def distinct(families: Families) -> Families:
    """One sample's families, with only the best of those that have the same parents."""
    variables, parents, scores = families.variables, families.parents[0], families.scores[0]
    sequence = np.lexsort((scores, parents, variables))
    repeated = (np.diff(variables[sequence]) == 0) & (np.diff(parents[sequence]) == 0)
    best = sequence[np.append(True, ~repeated) & (scores[sequence] < np.inf)]
    return Families(variables[best], parents[best][None], scores[best][None], families.nested)


def chosen_parents(families: Families, offers: Array) -> Array:
    """``[n, K]``: the parents of the best family that each variable's offer allows."""
    if not families.nested:
        return offers
    variables, parents, scores, _ = families
    parents, chosen = np.broadcast_to(parents, scores.shape), np.zeros_like(offers)
    for i, offer in enumerate(offers.T):
        own = parents[:, variables == i]
        best = np.where(own & ~offer[:, None], np.inf, scores[:, variables == i]).argmin(axis=1)
        chosen[:, i] = own[np.arange(len(own)), best] & offer
    return chosen


def explore(score: Scorer, before: Array) -> tuple[Lattice, Families]:
    """Score every step; or, past `MOST_EXACT` variables, those that a local search visits."""
    k = len(before)
    if k > MOST_EXACT:
        with bar(1, None, "orders") as advance:
            return explore_nearby(partial(_in_rounds, score, advance, itertools.count()), before)
    steps = _searched(np.tile(np.arange(k), 2**k), np.repeat(np.arange(2**k), k), before)
    return Lattice(*steps, before), score(*steps)


def _in_rounds(score: Scorer, advance: Bar, rounds: Iterator[int], *steps: Array) -> Families:
    """Progress over an unknown number of rounds, each after the first shorter than the last."""
    done = next(rounds)
    with advance.step(0.35 * 0.65 ** (done - 1) if done else 0):
        return score(*steps)


def explore_nearby(score: Scorer, before: Array) -> tuple[Lattice, Families]:
    """For one sample: try each variable in every place, take the best path so far, and repeat."""
    k = len(before)
    everyone, each = (1 << k) - 1, np.arange(k)
    steps = _searched(np.tile(each, 2), np.append(0 * each, everyone ^ 1 << each), before)
    families, known = score(*steps), set(zip(*steps, strict=True))
    # What the others explain least goes first; unlike the column order, that is in the data.
    gains = np.array([np.ptp(own[own < np.inf]) for own in _by_variable(families, k)])
    rank = np.argsort(gains, kind="stable")
    order = rank[order_within(np.zeros_like(before), before[np.ix_(rank, rank)])]
    promising: set[tuple[int, int]] = set()
    while True:
        nearby = zip(*_searched(*_steps_near(order), before), strict=True)
        fresh = [step for step in nearby if step not in known]
        known.update(fresh)
        if not fresh:
            return Lattice(*_columns(list(known | promising)), before), families
        more = score(*_columns(fresh))
        variables, parents, scores = map(np.hstack, zip(families[:3], more[:3], strict=True))
        families = Families(variables, parents, scores, more.nested)
        promising = _beam(families, before) if families.nested else set()
        lattice = Lattice(*_columns(list(known | promising)), before)
        order = order_of(lattice.cheapest(families, gains).offers[0])


def _beam(families: Families, before: Array) -> set[tuple[int, int]]:
    """The steps of a beam search over the families known, which needs no new regression.

    It finds orders that no single move leads toward, such as a whole chain turned round.
    """
    families, k = distinct(families), len(before)
    lowest = np.array([own.min() for own in _by_variable(families, k)])
    sets, regrets = np.zeros(1, np.int64), np.zeros(1)
    steps: set[tuple[int, int]] = set()
    for _ in range(k):
        place, variables = np.nonzero(sets[:, None] >> np.arange(k) & 1 == 0)
        layer = Lattice(variables, sets[place], before)
        totals = regrets[np.searchsorted(sets, layer.offers)] + layer.costs(families)[0]
        totals -= lowest[layer.variables]
        ranked = np.argsort(totals, kind="stable")
        heads = (layer.offers | 1 << layer.variables)[ranked]
        first = np.sort(np.unique(heads, return_index=True)[1])[:_BEAM_WIDTH]
        first = first[np.argsort(heads[first])]
        sets, taken = heads[first], ranked[first]
        regrets = totals[taken]
        steps.update(
            zip(layer.variables[taken].tolist(), layer.offers[taken].tolist(), strict=True)
        )
    return steps


def _by_variable(families: Families, k: int) -> list[Array]:
    return [families.scores[0, families.variables == i] for i in range(k)]


def _columns(steps: list[tuple[int, int]]) -> tuple[Array, Array]:
    variables, offers = np.array(steps, np.int64).T.copy()
    return variables, offers


def _steps_near(order: Array) -> tuple[Array, Array]:
    """The steps of every order that moving one variable makes of this one."""
    k, bits = len(order), 1 << order
    earlier = np.append(0, np.cumsum(bits))
    moved, passed = earlier & ~bits[:, None], earlier[:-1, None] ^ bits
    return np.append(np.repeat(order, k + 1), np.repeat(order, k)), np.append(moved, passed)


def _searched(variables: Array, offers: Array, before: Array) -> tuple[Array, Array]:
    """The distinct (variable, candidate parents) steps within the tiers, supersets first.

    Offers that lack an earlier tier stay: the margins need them.
    """
    offers = offers & ~(masks_of(before.T)[variables] | 1 << variables)
    sequence = np.lexsort((variables, -offers))
    variables, offers = variables[sequence], offers[sequence]
    first = np.append(True, (np.diff(variables) != 0) | (np.diff(offers) != 0))
    return variables[first], offers[first]


def masks_of(arrows: Array) -> Array:
    """Each column of ``[..., cause, effect]`` as a set."""
    return (1 << np.arange(arrows.shape[-1])) @ arrows


def arrows_of(parents: Array) -> Array:
    """Each variable's set of parents as ``[..., cause, effect]``."""
    bits = 1 << np.arange(parents.shape[-1])
    return (parents[..., None, :] & bits[:, None]) != 0


def order_of(offers: Array) -> Array:
    """The causal order of a path. Candidate parents are nested bit masks, so they sort by size."""
    return np.argsort(offers)


def runs_of(searches: int, draws: int, most: int) -> list[tuple[slice, slice]]:
    """Batches of at most ``most`` searches and draws, so that Ctrl-C is prompt.

    The searches are split in the same way whatever the number of draws.
    """
    together = max(1, most // max(searches, 1))
    return [
        (slice(search, search + most), slice(draw, draw + together))
        for draw in range(0, draws, together)
        for search in range(0, searches, most)
    ]
