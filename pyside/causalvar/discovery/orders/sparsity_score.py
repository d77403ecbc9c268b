"""Scoring orders by zeros: the Schwarz criterion of each variable's best equation."""

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.orders.best_order import Families, Scorer, runs_of
from causalvar.discovery.reduction.search import kept_cells
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit

# One search costs about the cube of its columns. This much of that takes a third of a second.
_WORK_PER_CALL = 2e9
_LEAST_WORK = 20_000


class SparsityScorer:
    """The `Scorer` of n samples' cross-products, as `Draws` holds them.

    ``allowed`` is ``[m, K]``: the regressors that each equation may use. Of those, it keeps the
    ones that ``keep`` marks among Z's columns. ``least`` is each sample's smallest pivot so far.
    """

    def __init__(
        self, design: Design, centred: Array, raw: Array, allowed: Array, keep: Array
    ) -> None:
        self._design, self.least = design, np.ones(len(centred))
        self._groups = []
        patterns, group_of = np.unique(allowed.T, axis=0, return_inverse=True)
        for group, pattern in enumerate(patterns):
            kept = pattern & keep[: design.m]
            others = np.append(pattern & ~kept, np.ones(design.k, dtype=bool))
            columns = np.append(np.flatnonzero(kept), np.flatnonzero(others))
            source = centred if design.const is None or kept[design.const] else raw
            moments = np.ascontiguousarray(source[:, columns[:, None], columns])
            self._groups.append((group_of.ravel() == group, moments, int(kept.sum())))

    def __call__(self, variables: Array, offers: Array) -> Families:
        """The families at the ends of each search's two walks."""
        from causalvar.kernels.stepwise import new_memory, score_families

        count, design = len(self.least), self._design
        parents = np.empty((count, len(variables), 2), np.int64)
        scores = np.empty(parents.shape)
        pieces = []
        for members, moments, kept in self._groups:
            searches, columns = np.flatnonzero(members[variables]), moments.shape[1] - kept
            most = int(_WORK_PER_CALL / (columns**3 + _LEAST_WORK)) + 1
            runs = runs_of(len(searches), count, most)
            pieces += [(moments, kept, searches[some], draws) for some, draws in runs]

        def score(piece: tuple[Array, int, Array, slice]) -> Array:
            moments, kept, own, draws = piece
            parents[draws, own], scores[draws, own], least = score_families(
                moments[draws], kept, design.k, design.nobs, variables[own], offers[own],
                *new_memory(moments.shape[1] - kept, len(own)),
            )  # fmt: skip
            return least

        for (*_, draws), least in zip(pieces, map_pieces(score, pieces, "orders"), strict=True):
            self.least[draws] = np.minimum(self.least[draws], least)
        return Families(
            np.repeat(variables, 2), parents.reshape(count, -1), scores.reshape(count, -1), True
        )


def sparsity_of(fit: Fit) -> Scorer:
    """The scorer of one fit, which refuses data too collinear for cross-products."""
    from causalvar.kernels.stepwise import LEAST_SCORED_PIVOT

    design = fit.design
    centred, raw = design.moments()[None], design.moments(centred=False)[None]
    scorer = SparsityScorer(design, centred, raw, fit.free[: design.m], kept_cells(design, None))

    def score(variables: Array, offers: Array) -> Families:
        families = scorer(variables, offers)
        if not scorer.least[0] > LEAST_SCORED_PIVOT:
            raise ModelError(
                "the variables and their lags are so nearly collinear that the scores of an order "
                "search would be rounding error. Take logs or differences, or leave one out."
            )
        return families

    return score
