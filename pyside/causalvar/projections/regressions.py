"""The regressions of a local projection: their rows, their estimates and their scores."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from causalvar.core.errors import DataError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.identification.instruments.instrument import Instrument, present
from causalvar.identification.instruments.regression import (
    basis_of,
    clock_of,
    first_stage,
    on_calendar,
)
from causalvar.models.base.algebra import residualize
from causalvar.models.base.design_checks import SINGULAR
from causalvar.models.base.hac import bartlett_sums

# With fewer degrees of freedom, the residuals say nothing of the variance.
_LEAST_FREEDOM = 2


class Projection(NamedTuple):
    """One horizon's estimates. Scores have a row for each of ``rows``.

    Attributes
    ----------
    regressors : int
        How many there are, without those that repeat others.
    events : float
        The effective number of rows in which the impulse moves.
    scores, denominator : ndarray
        Of each response, and of the log of the first stage's effect.
    first_stage : pair of float or None
        The classic and the robust F.
    """

    rows: Array
    regressors: int
    events: float
    point: Array
    scores: Array
    denominator: Array
    first_stage: tuple[float, float] | None


@record
class Regressions:
    """What is regressed on what. Variables are given by their places.

    Attributes
    ----------
    lags : int
        Those among the controls, the one that augments them included.
    hac_lags : int or None
        The bandwidth, or None for one more than the horizon.
    """

    sample: Sample
    impulse: int
    before: list[int]
    cumulated: list[int]
    lags: int
    instrument: Instrument | None
    cov: str
    hac_lags: int | None

    @cached_property
    def _units(self) -> Array:
        return self.sample.unit_of

    @cached_property
    def instrument_values(self) -> Array | None:
        """``[row, instrument]``."""
        return None if self.instrument is None else self.instrument.on(self.sample.row_labels)

    @cached_property
    def _clock(self) -> Array:
        return clock_of(self.sample)

    @cached_property
    def starts(self) -> Array:
        """The rows that have all their lags, and any instrument."""
        rows = np.arange(self.lags, len(self._clock))
        unbroken = self._clock[rows] - self._clock[rows - self.lags] == self.lags
        rows = rows[unbroken & (self._units[rows] == self._units[rows - self.lags])]
        values = self.instrument_values
        return rows if values is None else rows[present(values[rows])]

    @cached_property
    def _controls(self) -> Array:
        values, rows = self.sample.values, self.starts
        lagged = [values[rows - lag] for lag in range(1, self.lags + 1)]
        return np.hstack([*lagged, values[np.ix_(rows, self.before)], self.sample.exog[rows]])

    def pairs(self, horizon: int, *, unbroken: bool = False) -> tuple[Array, Array]:
        """Which starts have an outcome so far ahead, and its row. A sum needs those between too."""
        wanted = self._clock[self.starts] + horizon
        ends = np.minimum(self._clock.searchsorted(wanted), len(self._clock) - 1)
        found = (self._clock[ends] == wanted) & (self._units[ends] == self._units[self.starts])
        if unbroken or self.cumulated:
            found &= ends - self.starts == horizon
        return found, ends[found]

    def require_rows(self, horizon: int) -> None:
        """Refuse a horizon that leaves too few rows."""
        instruments = 1 if self.instrument is None else len(self.instrument.names)
        for step in range(horizon + 1):
            rows = self.starts[self.pairs(step)[0]]
            size = self._controls.shape[1] + instruments + max(1, len(np.unique(self._units[rows])))
            if len(rows) < size + _LEAST_FREEDOM:
                way_out = f"The longest horizon that fits is {step - 1}; or use" if step else "Use"
                raise DataError(
                    f"too few rows: horizon {step} leaves {counted(len(rows), 'row')}"
                    f"{' with an instrument' if self.instrument else ''} for "
                    f"{counted(size, 'regressor')}. {way_out} fewer lags or variables."
                )

    def bandwidth(self, horizon: int) -> int:
        """How many autocovariances of the scores enter the variance."""
        return horizon + 1 if self.hac_lags is None else self.hac_lags

    def on_calendar(self, rows: Array, scores: Array, *, by_date: bool = False) -> Array:
        """Scores in a row for each period, with zeros between, or added up over the units."""
        by_date = by_date or self.cov == "driscoll-kraay"
        return on_calendar(self.sample, rows, scores, by_date=by_date)

    def summed(self, rows: Array, scores: Array, horizon: int, *, by_date: bool = False) -> Array:
        """Rows whose cross-product is the covariance of the estimates with these scores."""
        spread = self.on_calendar(rows, scores, by_date=by_date)
        return bartlett_sums(spread, self.bandwidth(horizon))

    def at(self, horizon: int) -> Projection:
        """Every variable's response at one horizon, by least squares or in two stages."""
        found, ends = self.pairs(horizon)
        rows, values = self.starts[found], self.sample.values
        outcomes = values[ends]
        if self.cumulated:
            summed = values[:, self.cumulated]
            outcomes[:, self.cumulated] = sum(summed[rows + step] for step in range(horizon + 1))
        impulse = values[rows, self.impulse, None]
        sources = impulse if self.instrument_values is None else self.instrument_values[rows]
        table = self._within(np.hstack([outcomes, impulse, sources]), rows)
        basis = basis_of(self._within(self._controls[found], rows))
        controls, k = basis.shape[1] + len(np.unique(self._units[rows])) - 1, values.shape[1]
        rest = residualize(table, basis)
        outcomes, impulse, sources = rest[:, :k], rest[:, k], rest[:, k + 1 :]
        fitted = self._fitted(impulse, sources, np.linalg.norm(table[:, k:], axis=0), horizon)
        weights = fitted / (fitted @ fitted)
        point = weights @ outcomes
        if self.cov == "augmented":
            weights = weights * np.sqrt(len(rows) / (len(rows) - controls - 1))
        # The residual is that of the impulse itself, not of its fitted value.
        scores = weights[:, None] * (outcomes - np.outer(impulse, point))
        if not horizon:
            scores[:, [self.impulse, *self.before]] = 0.0
            point[self.impulse], point[self.before] = 1.0, 0.0
        strength = None
        if self.instrument is not None:
            spread = None if self.cov == "augmented" else lambda s: self.summed(rows, s, horizon)
            classic, robust = first_stage(impulse, sources, controls, spread)
            strength = (classic / sources.shape[1], robust / sources.shape[1])
        denominator = weights * (impulse - fitted)
        events = 1 / np.square(fitted**2 / (fitted @ fitted)).sum()
        return Projection(rows, controls + 1, events, point, scores, denominator, strength)

    def _within(self, table: Array, rows: Array) -> Array:
        """Columns less each unit's own mean."""
        _, firsts, sizes = np.unique(self._units[rows], return_index=True, return_counts=True)
        table = table - np.repeat(table[firsts], sizes, axis=0)
        return table - np.repeat(np.add.reduceat(table, firsts) / sizes[:, None], sizes, axis=0)

    def _fitted(self, impulse: Array, sources: Array, lengths: Array, horizon: int) -> Array:
        """The part of the impulse that is used: all of it, or what the instruments predict."""
        name, where = self.sample.names[self.impulse], f"in the rows of horizon {horizon}"
        if np.linalg.norm(impulse) <= SINGULAR * lengths[0]:
            raise DataError(
                f"the impulse '{name}' is constant, or exactly predicted by the controls, {where}, "
                "so it holds no news."
            )
        if self.instrument is None:
            return impulse
        basis, factor = np.linalg.qr(sources)
        fitted = basis @ (basis.T @ impulse)
        repeats = (np.abs(factor.diagonal()) <= SINGULAR * lengths[1:]).any()
        if repeats or np.linalg.norm(fitted) <= SINGULAR * np.linalg.norm(impulse):
            raise DataError(
                f"the instrument {listed(self.instrument.names)} says nothing of '{name}' {where}: "
                "it is constant there, or repeats the controls or another instrument."
            )
        return fitted
