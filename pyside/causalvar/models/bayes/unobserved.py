"""What a chain needs to know of a sample's holes: where they lie, and what constrains them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.bayes.aggregates import weights_of
from causalvar.models.bayes.minnesota import require_scales

if TYPE_CHECKING:
    from causalvar.kernels.holes import Holes

# The least prior variance of a hole that only serves as a lag, over that of an error.
_WIDE = 9.0
_FEWEST_PAIRS = 4
_ROOTS = np.linspace(0, 0.999, 100)


def _residual_share(weights: Array, span: int, slope: float) -> float:
    """The residual variance of an aggregate's AR(1) with this slope, over that of its rows' AR(1).

    For quarterly growth it is about 19/9 if the months are white noise, and more if they persist.
    """
    products, lags = (
        np.correlate(weights, weights, "full"),
        np.arange(1 - len(weights), len(weights)),
    )
    variance, covariance = (_ROOTS[:, None] ** np.abs(lags + by) @ products for by in (0, span))
    slopes = covariance / variance
    return float(np.interp(slope, slopes, variance * (1 - slopes**2) / (1 - _ROOTS**2)))


class Unobserved:
    """A design's table as it was observed, under a step's ``aggregate`` and ``spans``.

    ``missing`` marks the cells to draw, and ``stand_ins`` is the table with them interpolated.
    """

    def __init__(self, design: Design, options: Mapping[str, Any]) -> None:
        sample = design.sample
        self._design = design
        self._table = sample.values if sample.observed is None else sample.observed
        self._kinds = [options["aggregate"].get(name, "last") for name in design.names]
        self._spans = [options["spans"].get(name, 1) for name in design.names]
        self._weights = list(map(weights_of, self._kinds, self._spans))
        self._seen = [np.flatnonzero(~np.isnan(column)) for column in self._table.T]
        self.missing = np.isnan(self._table) | np.not_equal(self._kinds, "last")

    @property
    def stand_ins(self) -> Array:
        """``[N, K]``."""
        periods, table = self._design.sample.periods, self._table.copy()
        for column, (rows, weights) in enumerate(zip(self._seen, self._weights, strict=True)):
            back = np.average(np.arange(len(weights))[::-1], weights=weights)
            levels = self._table[rows, column] / weights.sum()
            table[:, column] = np.interp(periods, periods[rows] - back, levels)
        return np.where(self.missing, table, self._table)

    def own_variances(self, calm: Array) -> Array:
        """Each column's residual variance in an AR(1), from the observed values of ``calm`` rows.

        Interpolated values would be too smooth.
        """
        usable = self._design.positions[calm]
        psi = np.array([self._own_variance(column, usable) for column in range(self._design.k)])
        require_scales(self._design.names, psi, np.nanmax(np.abs(self._table), axis=0))
        return psi

    def _own_variance(self, column: int, usable: Array) -> float:
        rows, span = np.intersect1d(self._seen[column], usable), self._spans[column]
        pairs = np.flatnonzero(np.diff(self._design.sample.periods[rows]) == span)
        if len(pairs) < _FEWEST_PAIRS:
            name = self._design.names[column]
            raise DataError(
                f"column '{name}' has too few values in a row for the prior to take its scale "
                "from. Leave it out, or if it is of a lower frequency, say so in aggregate, as in "
                f'aggregate={{"{name}": "mean"}}.'
            )
        before, after = (self._table[rows[pairs + step], column] for step in (0, 1))
        before, after = before - before.mean(), after - after.mean()
        with np.errstate(all="ignore"):
            slope = np.nan_to_num(before @ after / (before @ before))
            variance = np.square(after - slope * before).sum() / (len(pairs) - 2)
        return float(variance / _residual_share(self._weights[column], span, slope))

    def holes(self, centre: Array, scale: Array) -> "Holes":
        """For kernels, whose table is less ``centre`` and over ``scale``."""
        from causalvar.kernels.holes import Holes

        design, table = self._design, (self.stand_ins - centre) / scale
        rows, columns = np.nonzero(self.missing)
        before = np.searchsorted(rows, np.arange(len(table) + 1))
        members, weights, totals = self._constraints(centre, scale)
        first = before[np.maximum(rows - design.lags, 0)]
        np.minimum.at(first, members, members[:, :1])
        precision, spread = np.zeros(len(rows)), 4 * table.var(axis=0)
        for hole in np.flatnonzero(~np.isin(rows, design.positions)):
            # A column that starts late may have moved far by then.
            distance = np.abs(self._seen[columns[hole]] - rows[hole]).min()
            precision[hole] = 1 / (_WIDE + min(distance**2, spread[columns[hole]]))
        cells = np.flatnonzero(self.missing)
        return Holes(
            cells, before, first, table[rows, columns], precision, members, weights, totals
        )

    def _constraints(self, centre: Array, scale: Array) -> tuple[Array, Array, Array]:
        """Those aggregates whose rows all lie in one run."""
        number = (self.missing.cumsum() - 1).reshape(self.missing.shape)
        starts, terms = np.array([0, *self._design.sample.run_starts]), max(map(len, self._weights))
        members, weights, totals = (
            [np.zeros((0, terms), int)],
            [np.zeros((0, terms))],
            [np.zeros(0)],
        )
        for column in np.flatnonzero(np.not_equal(self._kinds, "last")):
            ends, own = self._seen[column], self._weights[column]
            ends = ends[ends - len(own) + 1 >= starts[starts.searchsorted(ends, "right") - 1]]
            back = np.maximum(len(own) - 1 - np.arange(terms), 0)
            members.append(number[ends[:, None] - back, column])
            weights.append(np.tile(np.pad(own, (0, terms - len(own))), (len(ends), 1)))
            totals.append((self._table[ends, column] - centre[column] * own.sum()) / scale[column])
        return np.concatenate(members), np.concatenate(weights), np.concatenate(totals)
