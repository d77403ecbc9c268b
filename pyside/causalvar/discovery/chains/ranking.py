"""Chains and broken chains in the order of Schwarz's criterion, exactly."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from causalvar.core.limits import within_limit
from causalvar.core.types import Array
from causalvar.discovery.chains.check_chain import Pieces
from causalvar.discovery.orders.best_order import TIE

# The programme takes 3^K steps.
MOST_VARIABLES = 18


def link_costs(corr: Array, nobs: int) -> Array:
    """What each link adds to Schwarz's criterion, for one correlation matrix or a stack."""
    k = corr.shape[-1]
    within_limit(
        k, MOST_VARIABLES, "variables in a search for chains", "check_chain tests a larger one."
    )
    return nobs * np.log1p(-np.square(corr * (1 - np.eye(k)))) + math.log(nobs)


def _tables(cost: Array, before: Array) -> tuple[Array, Array, Array]:
    from causalvar.kernels.chains import chain_tables

    return chain_tables(np.array(cost, order="C"), before @ (1 << np.arange(len(cost))))


def least_cost(cost: Array, before: Array) -> float:
    """The cost of the best chain in which no variable comes after one that it is ``before``."""
    return float(_tables(cost, before)[2][-1])


def may_reverse(piece: tuple[int, ...], before: Array) -> bool:
    """Whether the tiers allow an allowed piece the other way round too."""
    return not any(before[a, b] for a, b in itertools.combinations(piece, 2))


def ranked_chains(cost: Array, before: Array, most: int | None) -> list[tuple[float, Pieces]]:
    """The ``most`` cheapest chains and their costs. A piece and its reverse count once."""
    return list(itertools.islice(_best_first(cost, before, most), most))


def _best_first(cost: Array, before: Array, most: int | None) -> Iterator[tuple[float, Pieces]]:
    """Best-first search over chains, piece by piece, with the tables as exact remaining costs."""
    ends, path, cover = _tables(cost, before)
    k, counter, seen = len(cost), itertools.count(), set()
    sets = np.arange(1 << k)
    heap: list[tuple] = []

    def push(total: float, *state: object) -> None:
        # Among equals the newest goes first, so that ties are followed to their end.
        if total < math.inf:
            heapq.heappush(heap, (round(total / TIE), -next(counter), *state))

    push(0.0, 0.0, (), (1 << k) - 1, 0, ())
    while heap:
        _, _, spent, pieces, outside, unlaid, tail = heapq.heappop(heap)
        if unlaid:
            for node in range(k):
                if unlaid >> node & 1:
                    paid = spent + (cost[node, tail[0]] if tail else 0.0)
                    total = paid + ends[unlaid, node] + cover[outside]
                    push(total, paid, pieces, outside, unlaid ^ 1 << node, (node, *tail))
            continue
        if tail:
            backward = tail[0] > tail[-1] and may_reverse(tail, before)
            pieces = (*pieces, tail[::-1] if backward else tail)
            if pieces in seen:
                continue
            seen.add(pieces)
        if not outside:
            yield float(spent), pieces
            continue
        options = sets[(sets & ~outside == 0) & (sets & outside & -outside > 0)]
        totals = spent + path[options] + cover[outside ^ options]
        for place in np.argsort(totals, kind="stable")[:most][::-1]:
            chosen = int(options[place])
            push(totals[place], spent, pieces, outside ^ chosen, chosen, ())
