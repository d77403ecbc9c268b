"""The directed families: sparse recursive models, summed over orders, blocks and priors.

One search of a step serves all the priors of a grid, since their evidences follow from its peak.
Wherever the posterior then puts weight, the step is searched again under that prior itself.
"""

import numpy as np

from causalvar.core.progress import bar
from causalvar.core.types import Array
from causalvar.discovery.evidence.partitions import Partitions
from causalvar.discovery.evidence.sparse import Grid, step_evidence

# The posterior chance from which a step is searched under its own prior.
_MATTERS = 1e-4
# A grid whose log evidence is this far behind the best without blocks is not given any.
_HOPELESS = 15.0
# About what share of the time goes to single variables, and to blocks.
_SINGLES, _BLOCKS = 0.15, 0.75


class Directed:
    """Every step's evidence under every prior of some grids."""

    def __init__(self, grids: list[Grid], partitions: Partitions) -> None:
        self._grids, self._partitions = grids, partitions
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
            totals = self._posterior()[0]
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
        arrows = precedes * self._partitions.together(self._chances.sum(axis=1))
        unrefined = np.where(self._exact, 0.0, self._chances)
        for place, rough in enumerate(self._rough):
            arrows += np.tensordot(unrefined[:, self._grid_of == place].sum(axis=1), rough, 1)
        for prior, steps, chances in self._refined:
            arrows += np.tensordot(self._chances[steps, prior], chances, 1)
        return arrows

    def _search(self, place: int, present: Array, steps: Array) -> tuple[Array, Array]:
        blocks, earlier = self._partitions.blocks[steps], self._partitions.earlier[steps]
        return step_evidence(self._grids[place], present, blocks, earlier)

    def _survey(self, place: int, guide: Array, steps: Array) -> None:
        present = np.concatenate([guide[None], self._grids[place].present])
        evidence, self._rough[place, steps] = self._search(place, present, steps)
        self._evidence[np.ix_(steps, self._grid_of == place)] = evidence[:, 1:]

    def _posterior(self) -> tuple[Array, Array]:
        """Each prior's log weight, and the chance of each step with each prior."""
        totals, through = self._partitions.weigh(self._evidence)
        totals += self._log_shares
        return totals, np.exp(through + self._log_shares - np.logaddexp.reduce(totals))

    def _refine(self) -> None:
        priors = [present for grid in self._grids for present in grid.present]
        while True:
            self._totals, self._chances = self._posterior()
            due = (self._chances > _MATTERS) & ~self._exact
            if not due.any():
                return
            # Those that are nearly due go along, which saves rounds.
            due = (self._chances > _MATTERS / 3) & ~self._exact
            for prior in np.flatnonzero(due.any(axis=0)).tolist():
                steps = np.flatnonzero(due[:, prior])
                evidence, chances = self._search(self._grid_of[prior], priors[prior][None], steps)
                self._evidence[steps, prior] = evidence[:, 0]
                self._refined.append((prior, steps, chances))
            self._exact |= due
