"""Constants for each unit and date, which may also differ by state, absorbed and never columns."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from causalvar.core.types import Array
from causalvar.models.base.design_checks import SINGULAR

# The share of a column's length under which what the constants leave of it is only rounding.
_ROUNDING = 1e-12


class StateEffects:
    """The span of dummies for up to two groupings of the rows, times each column of ``weights``.

    The finer grouping is taken out exactly, and the other by its normal equations, so the cost
    grows with the rows. ``rank`` counts the constants.
    """

    def __init__(self, groupings: Sequence[Array], weights: Array) -> None:
        bases = [_dummies(groups, weights) for groups in groupings]
        bases.sort(key=lambda basis: basis.shape[1], reverse=True)
        self._fine = bases[0] if bases else sparse.csr_array((len(weights), 0))
        self._coarse, self.rank = None, self._fine.shape[1]
        if len(bases) > 1:
            overlap = self._fine.T @ bases[1]
            cross = np.eye(bases[1].shape[1]) - (overlap.T @ overlap).toarray()
            inverse, rank = linalg.pinvh(cross, atol=SINGULAR, return_rank=True)
            self._coarse, self.rank = (bases[1], inverse), self.rank + rank

    def removed_from(self, table: Array) -> Array:
        """The columns' residuals. A column that the constants explain is exactly 0."""
        rest = self._within(table)
        if self._coarse is not None:
            basis, inverse = self._coarse
            # The second pass wins back the digits that normal equations lose.
            for _ in range(2):
                rest -= self._within(basis @ (inverse @ (basis.T @ rest)))
        return rest * (np.linalg.norm(rest, axis=0) > _ROUNDING * np.linalg.norm(table, axis=0))

    def _within(self, table: Array) -> Array:
        return table - self._fine @ (self._fine.T @ table)


def _dummies(groups: Array, weights: Array) -> sparse.csr_array:
    """An orthonormal basis, by Gram and Schmidt's method within each group."""
    codes = np.unique(groups, return_inverse=True)[1]
    columns, used = np.array(weights.T), []
    for place, column in enumerate(columns):
        least = SINGULAR**2 * np.bincount(codes, column**2)
        for earlier in columns[:place]:
            column -= earlier * np.bincount(codes, earlier * column)[codes]
        squares = np.bincount(codes, column**2)
        used.append(squares > least)
        column /= np.sqrt(np.where(used[-1], squares, np.inf))[codes]
    kept, states = np.concatenate(used), len(columns)
    places = codes[:, None] + len(used[0]) * np.arange(states)
    cells = (columns.T.ravel(), places.ravel(), states * np.arange(len(codes) + 1))
    basis = sparse.csr_array(cells, (len(codes), len(kept)))
    return basis if kept.all() else basis[:, kept]


def span_of(columns: Array) -> Array:
    """Orthonormal columns with the span of these, whatever their rank."""
    lengths = np.linalg.norm(columns, axis=0)
    table = columns[:, lengths > 0] / lengths[lengths > 0]
    if not table.size:
        return table
    basis, factor, _ = linalg.qr(table, mode="economic", pivoting=True, check_finite=False)
    return basis[:, np.abs(factor.diagonal()) > SINGULAR]
