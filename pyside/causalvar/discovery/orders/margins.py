"""How far the best order is ahead: the margin of each arrow, and the nearest rivals.

Both come from the scores that the search has already made, with some families ruled out.
"""

import heapq
import itertools

import numpy as np

from causalvar.core.types import Array
from causalvar.discovery.arrows import MOST_RIVALS, STRONG, Rival
from causalvar.discovery.orders.best_order import (
    MOST_EXACT,
    Families,
    Lattice,
    arrows_of,
    chosen_parents,
    distinct,
)


class Ranking:
    """The structures of one sample, by score; ``best`` is the winner's arrows."""

    def __init__(self, lattice: Lattice, families: Families) -> None:
        self._variables, (self._parents,), (self._scores,), self._nested = distinct(families)
        self._lattice = lattice
        totals, chosen = self._solve(self._scores[None])
        self.score, self._chosen, self.best = totals[0], chosen[0], arrows_of(chosen[0])

    def without(self, cause: int, effect: int) -> Rival:
        """The best structure in which ``cause`` is not among the parents of ``effect``."""
        uses = (self._variables == effect) & (self._parents >> cause & 1 == 1)
        totals, chosen = self._solve(np.where(uses, np.inf, self._scores)[None])
        return Rival(arrows_of(chosen[0]), max(float(totals[0] - self.score), 0.0))

    def nearest(self) -> list[Rival]:
        """The best structures within `STRONG` points, by Lawler's (1972) partition."""
        serial = itertools.count()
        rivals: list[Rival] = []
        queue = [(0.0, next(serial), self._chosen, self._scores, 0)]
        # Some will turn out equal once they are reduced.
        while queue and len(rivals) <= 2 * MOST_RIVALS:
            cost, _, chosen, scores, fixed = heapq.heappop(queue)
            rivals.append(Rival(arrows_of(chosen), cost))
            # Part i keeps this structure's families before variable i, and not that of i.
            parts = np.arange(fixed, len(chosen))[:, None]
            same = self._parents == chosen[self._variables]
            barred = np.where(same, self._variables == parts, self._variables < parts)
            left = np.where(barred, np.inf, scores)
            for part, total, other, own in zip(parts[:, 0], *self._solve(left), left, strict=True):
                if total - self.score <= STRONG:
                    heapq.heappush(queue, (total - self.score, next(serial), other, own, part))
        return rivals[1:]

    def _solve(self, scores: Array) -> tuple[Array, Array]:
        families = Families(self._variables, self._parents[None], scores, self._nested)
        paths = self._lattice.cheapest(families, np.arange(self._lattice.k))
        return paths.totals, chosen_parents(families, paths.offers)


def local_search_notes(k: int) -> list[str]:
    """The doubt about the order of so many variables, and about its margins."""
    text = (
        f"With more than {MOST_EXACT} variables the order comes from a local search, which may "
        "miss the best order. Margins and rivals are approximate: they count only the orders "
        "visited, so a margin may be too large."
    )
    return [text] if k > MOST_EXACT else []
