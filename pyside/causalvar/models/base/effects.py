"""Constants for units and for dates, taken out of the rows so that neither is a column."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from causalvar.core.types import Array


class Grouping:
    """Rows that fall into groups, such as units or dates. Tables have the row as first axis.

    Attributes
    ----------
    levels : ndarray
        The labels that occur, in order.
    of : ndarray
        Each row's place among them.
    totals : ndarray
        Each group's rows, or their total weight.
    """

    def __init__(self, labels: Array, weights: Array | None = None) -> None:
        self.levels, self.of = np.unique(labels, return_inverse=True)
        self.weights = np.ones(len(labels)) if weights is None else weights
        self.totals = np.bincount(self.of, self.weights)

    def __len__(self) -> int:
        return len(self.levels)

    @cached_property
    def members(self) -> Any:
        """``[group, row]``, sparse: each row's weight in its own group."""
        from scipy import sparse

        return sparse.csr_array((self.weights, (self.of, np.arange(len(self.of)))))

    def sums(self, table: Array) -> Array:
        """``[group, ...]``: the weighted sums of ``[row, ...]``."""
        flat = table.reshape(len(table), table[0].size)
        return (self.members @ flat).reshape(len(self), *table.shape[1:])

    def means(self, table: Array) -> Array:
        """``[group, ...]``: the weighted means of ``[row, ...]``."""
        return (self.sums(table).T / self.totals).T


class Effects:
    """Weighted least squares on a dummy for each unit, for each date, or for both.

    The kind with more groups is taken out by its means. That leaves a small system for the other
    kind, which is factored once; so the result is exact in an unbalanced panel too, and each
    column costs a few passes over the rows.

    Attributes
    ----------
    count : int
        How many degrees of freedom the dummies take.
    """

    def __init__(
        self, unit_of: Array | None, date_of: Array | None, weights: Array | None = None
    ) -> None:
        self.units = None if unit_of is None else Grouping(unit_of, weights)
        self.dates = None if date_of is None else Grouping(date_of, weights)
        kinds = [each for each in (self.units, self.dates) if each is not None]
        self._many, *others = sorted(kinds, key=len, reverse=True)
        self._few, self.count = others[0] if others else None, len(self._many)
        if self._few is not None:
            self._factor_system(self._many, self._few)

    def _factor_system(self, many: Grouping, few: Grouping) -> None:
        from scipy import sparse
        from scipy.sparse import csgraph

        self._overlap = sparse.csr_array((many.weights, (many.of, few.of)))
        self._shares = sparse.csr_array((many.weights / many.totals[many.of], (many.of, few.of)))
        linked = self._overlap.T @ self._shares
        # In each set of units and dates that hang together, one dummy repeats the others.
        parts = csgraph.connected_components(linked, directed=False)[1]
        self._free = np.delete(np.arange(len(few)), np.unique(parts, return_index=True)[1])
        system = np.diag(few.totals) - linked.toarray()
        self._root = linalg.cho_factor(system[np.ix_(self._free, self._free)])
        self.count += len(self._free)

    def _solve(self, flat: Array) -> tuple[Array, Array, Array]:
        """What is left of ``[row, column]``, and the effects of the many and of the few."""
        many, few = self._many, self._few
        means = many.means(flat)
        left = flat - means[many.of]
        if few is None:
            return left, means, np.zeros((0, flat.shape[1]))
        own = np.zeros((len(few), flat.shape[1]))
        own[self._free] = linalg.cho_solve(
            self._root, few.sums(left)[self._free], check_finite=False
        )
        moved = self._shares @ own
        left -= own[few.of]
        left += moved[many.of]
        return left, means - moved, own

    def removed_from(self, table: Array) -> Array:
        """The residuals of each column of ``[row, ...]``, without weights."""
        return self._solve(table.reshape(len(table), table[0].size))[0].reshape(table.shape)

    def removed_from_lags(self, series: Array, positions: Array, lags: int) -> Array:
        """The same for many draws: the lags and current values of ``[n, N, K]`` at these rows."""
        from causalvar.kernels.panel import swept_lags

        series = np.require(series, requirements=("C", "W"))
        return swept_lags(series, positions, lags, *self._for_kernel)

    @cached_property
    def _for_kernel(self) -> tuple[Array, Array, Array, Array]:
        many, few = self._many, self._few
        shares = np.column_stack([many.weights, many.weights / many.totals[many.of]])
        if few is None:
            return many.of, many.of, shares, np.zeros((0, 0))
        inverse, free = np.zeros((len(few), len(few))), self._free
        inverse[np.ix_(free, free)] = linalg.cho_solve(self._root, np.eye(len(free)))
        return many.of, few.of, shares, inverse

    def of(self, table: Array) -> tuple[Array, Array]:
        """The effects in ``[row, column]``, by the ``levels`` of ``units`` and of ``dates``.

        The dates' effects average 0 over the rows. Without units, the first is one common row.
        """
        _, first, second = self._solve(table)
        units, dates = (first, second) if self._many is self.units else (second, first)
        if self.dates is None:
            return units, dates
        level = np.average(dates, axis=0, weights=self.dates.totals)
        return level[None] if self.units is None else units + level, dates - level


def halves(unit_of: Array) -> tuple[Array, Array]:
    """The earlier and the later half of each unit's rows, which lie together and in order.

    In a balanced panel these are the two halves of the dates. An odd row goes to the later one.
    """
    _, first, place, size = np.unique(
        unit_of, return_index=True, return_inverse=True, return_counts=True
    )
    earlier = np.arange(len(unit_of)) - first[place] < size[place] // 2
    return np.flatnonzero(earlier), np.flatnonzero(~earlier)
