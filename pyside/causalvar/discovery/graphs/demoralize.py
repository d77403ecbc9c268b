"""The classes of equivalent DAGs that explain a conditional independence graph.

A DAG is built from its last variable back. That variable's parents are its neighbours among the
nodes that are left, less any link that an earlier step explained as moral; moralization then
links those parents to each other. Two partial DAGs are equivalent when they have the same sum of
``+[parents and child] - [parents]`` over their families (Studeny's imset), so one of each is kept.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from causalvar.core.types import Array
from causalvar.discovery.graphs.parent_sets import Masks, ParentRegressions, masks_of_cells, members

# The families tried in all steps together. Past it, only the most promising partial DAGs go on.
MOST_TRIALS = 120_000
# Of one variable's links that may be moral, only so many of the weakest are tried both ways.
MOST_OPTIONAL = 7

_Imset: TypeAlias = frozenset[tuple[int, int]]


class Classes(NamedTuple):
    """A DAG for each Markov class, with flags: exact moral graphs, and a complete search."""

    dags: list[Masks]
    exact: bool
    complete: bool


class _Partial(NamedTuple):
    score: float
    left: int
    dag: Masks
    married: Masks
    imset: _Imset


def explaining_classes(regressions: ParentRegressions, links: Array, *, moral: bool) -> Classes:
    """The classes whose moral graph is ``links[node, variable]`` or, if there is none, holds it."""
    search = _Search(regressions, links, moral)
    if found := search.run(exact=True):
        return Classes(found, True, search.complete)
    found = search.run(exact=False)
    return Classes(found, False, search.complete)


class _Search:
    def __init__(self, regressions: ParentRegressions, links: Array, moral: bool) -> None:
        self.regressions, self.source, self.moral = regressions, regressions.source, moral
        self.near, self.price = masks_of_cells(links), math.log(self.source.nobs)
        self.complete = True
        self.heuristic = functools.cache(self._heuristic)
        self.choices = functools.cache(self._choices)

    def run(self, *, exact: bool) -> list[Masks]:
        """The DAGs; if ``exact``, only those that marry no pair which the graph leaves apart."""
        # Without moral links there is no collider: all DAGs are one class, and any start will do.
        k, one_class = self.source.k, exact and not self.moral
        level = [_Partial(0.0, (1 << k) - 1, (0,) * k, (0,) * k, frozenset())]
        for _ in range(k):
            level.sort(key=lambda partial: round(partial.score + self.heuristic(partial.left), 6))
            grown = (child for partial in level for child in self._grown(partial, exact))
            kept: dict[tuple[int, _Imset], _Partial] = {}
            for child in itertools.islice(grown, 1 if one_class else MOST_TRIALS // k):
                kept.setdefault((child.left, child.imset), child)
            self.complete &= one_class or next(grown, None) is None
            level = list(kept.values())
        return [partial.dag for partial in level]

    def _grown(self, partial: _Partial, exact: bool) -> Iterator[_Partial]:
        """Every way to place one more variable, last columns first."""
        past = self.source.past
        present = (partial.left + 1 << past) - 1
        for effect in reversed(list(members(partial.left))):
            around = self.near[effect] & present
            optional = around & partial.married[effect] if self.moral else 0
            for parents, score in self.choices(effect, around, optional, exact):
                married = list(partial.married)
                for cause in members(parents >> past):
                    married[cause] |= parents
                yield _Partial(
                    partial.score + score,
                    partial.left ^ 1 << effect,
                    (*partial.dag[:effect], parents, *partial.dag[effect + 1 :]),
                    tuple(married),
                    _with_family(partial.imset, parents, parents | 1 << past + effect),
                )

    def _all_linked(self, parents: int) -> bool:
        past = self.source.past
        return all(parents & ~self.near[v] == 1 << past + v for v in members(parents >> past))

    def _choices(
        self, effect: int, around: int, optional: int, exact: bool
    ) -> list[tuple[int, float]]:
        """A variable's possible sets of parents, with their parts of SC, best first."""
        if exact and not self._all_linked(around & ~optional):
            return []
        t = self.regressions.regression(effect, around).t
        weakest = sorted(members(optional), key=lambda node: abs(t[node]))
        self.complete &= len(weakest) <= MOST_OPTIONAL
        sets = [around]
        for node in weakest[:MOST_OPTIONAL]:
            sets += [parents ^ 1 << node for parents in sets]
        scored = [(p, self._score(effect, p)) for p in sets if not exact or self._all_linked(p)]
        return sorted(scored, key=lambda pair: pair[1])

    def _score(self, effect: int, parents: int) -> float:
        variance = self.regressions.regression(effect, parents).variance
        return self.source.nobs * math.log(variance) + self.price * parents.bit_count()

    def _heuristic(self, left: int) -> float:
        """A heuristic SC for the variables left: the saturated fit, with the graph's penalty."""
        past = self.source.past
        nodes = list(members((left + 1 << past) - 1))
        links = sum(
            (self.near[v] & ((left & (1 << v) - 1) + 1 << past) - 1).bit_count()
            for v in members(left)
        )
        volume = np.linalg.slogdet(self.source.corr[nodes][:, nodes])[1]
        return float(self.source.nobs * volume + self.price * links)


def _with_family(imset: _Imset, parents: int, family: int) -> _Imset:
    counts = dict(imset)
    counts[family] = counts.get(family, 0) + 1
    counts[parents] = counts.get(parents, 0) - 1
    return frozenset(item for item in counts.items() if item[1])
