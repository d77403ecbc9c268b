"""The directed families: sparse recursive models, summed over orders, blocks and priors.

One search of a step serves all the priors of a grid, since their evidences follow from its peak.
Wherever the posterior then puts weight, the step is searched again under that prior itself.
"""

import numpy as np

from causalvar.core.progress import bar
from causalvar.core.types import Array
from causalvar.discovery.evidence.partitions import Partitions
from causalvar.discovery.evidence.sparse import Grid, step_evidence

# The prior chance that an equation has a prior of its own, so that it cannot drag the others along.
ESCAPE = 0.02
# The posterior chance from which a step is searched under its own prior.
_MATTERS = 1e-4
# A grid whose log evidence is this far behind the best without sparse blocks is not given any.
_HOPELESS = 15.0
# About what share of the time goes to single variables, and to blocks.
_SINGLES, _BLOCKS = 0.15, 0.75


class Directed:
    """Every step's evidence under every prior of some grids.

    A step either has sparse regressors under the prior that all share, or takes another way: a
    block has dense lags, whose log evidence is ``dense``, and one equation a prior of its own.
    """

    def __init__(self, grids: list[Grid], partitions: Partitions, dense: Array) -> None:
        self._grids, self._partitions, self._dense = grids, partitions, dense
        self._grid_of = np.repeat(np.arange(len(grids)), [len(grid.present) for grid in grids])
        self._log_shares = np.log([grid.share for grid in grids])[self._grid_of]
        shape, k = (len(partitions.blocks), len(self._grid_of)), partitions.k
        self._evidence, self._exact = np.full(shape, -np.inf), np.zeros(shape, dtype=bool)
        self._rough = np.zeros((len(grids), shape[0], k, k))
        self._refined: list[tuple[int, Array, Array]] = []
        with bar(1, None, "weighing") as advance:
            for place, grid in enumerate(grids):
                with advance.step(_SINGLES / len(grids)):
                    self._survey(place, grid.present.mean(axis=0), partitions.single)
            totals = partitions.weigh(self._evidence)[0] + self._log_shares
            owns = (totals[self._grid_of == place] for place in range(len(grids)))
            hopeful = {p: own for p, own in enumerate(owns) if own.max() > totals.max() - _HOPELESS}
            for place, own in hopeful.items():
                guide = np.average(grids[place].present, axis=0, weights=np.exp(own - own.max()))
                with advance.step(_BLOCKS / len(hopeful)):
                    self._survey(place, guide, ~partitions.single)
            self._refine()

    def evidence(self, coordinates: str) -> float:
        """The log evidence of the family in ``levels`` or in ``changes``."""
        among = np.array([grid.data.name == coordinates for grid in self._grids])
        return float(np.logaddexp.reduce(self._totals[among[self._grid_of]]))

    def arrows(self, precedes: Array) -> Array:
        """Each arrow's chance, given that the truth is in these families."""
        partitions = self._partitions
        arrows = precedes * partitions.together(self._sparse.sum(axis=1) + self._as_dense)
        # Dense lags leave it open whether an earlier variable is a cause.
        arrows += partitions.across(self._as_dense) / 2
        unrefined = np.where(self._exact, 0.0, self._sparse)
        for place, rough in enumerate(self._rough):
            arrows += np.tensordot(unrefined[:, self._grid_of == place].sum(axis=1), rough, 1)
        for prior, steps, chances in self._refined:
            arrows += np.tensordot(self._sparse[steps, prior], chances, 1)
        return arrows

    def _search(self, place: int, present: Array, steps: Array) -> tuple[Array, Array]:
        blocks, earlier = self._partitions.blocks[steps], self._partitions.earlier[steps]
        return step_evidence(self._grids[place], present, blocks, earlier)

    def _survey(self, place: int, guide: Array, steps: Array) -> None:
        present = np.concatenate([guide[None], self._grids[place].present])
        evidence, self._rough[place, steps] = self._search(place, present, steps)
        self._evidence[np.ix_(steps, self._grid_of == place)] = evidence[:, 1:]

    def _update(self) -> None:
        """Find each prior's log weight, and each step's chance as sparse, by prior, or as dense."""
        single = self._partitions.single
        own = self._evidence[single] + self._log_shares - np.logaddexp.reduce(self._log_shares)
        other = self._dense.copy()
        other[single] = np.logaddexp.reduce(own, axis=1)
        other_way = np.where(single, ESCAPE, 0.5)[:, None]
        shared = self._evidence + np.log1p(-other_way)
        either = np.logaddexp(shared, other[:, None] + np.log(other_way))
        totals, through = self._partitions.weigh(either)
        self._totals = totals + self._log_shares
        chances = np.exp(through + self._log_shares - np.logaddexp.reduce(self._totals))
        self._sparse = chances * np.exp(shared - either)
        otherwise = (chances - self._sparse).sum(axis=1)
        self._sparse[single] += otherwise[single, None] * np.exp(own - other[single, None])
        self._as_dense = np.where(single, 0.0, otherwise)

    def _refine(self) -> None:
        priors = [present for grid in self._grids for present in grid.present]
        while True:
            self._update()
            due = (self._sparse > _MATTERS) & ~self._exact
            if not due.any():
                return
            # Those that are nearly due go along, which saves rounds.
            due = (self._sparse > _MATTERS / 3) & ~self._exact
            for prior in np.flatnonzero(due.any(axis=0)).tolist():
                steps = np.flatnonzero(due[:, prior])
                evidence, chances = self._search(self._grid_of[prior], priors[prior][None], steps)
                self._evidence[steps, prior] = evidence[:, 0]
                self._refined.append((prior, steps, chances))
            self._exact |= due
