"""The checked sample that a model is fitted to: one run of rows, or several."""

import dataclasses
import itertools
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, counted
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.versions import aside
from causalvar.io.dates.frequency import day_numbers
from causalvar.io.dates.labels import date_label, future_index

Trend: TypeAlias = Literal["const", "none", "trend", "both"]
TRENDS = {"none": (), "const": ("const",), "trend": ("trend",), "both": ("const", "trend")}


class Ending(NamedTuple):
    """Where a unit's forecast starts: its last run of rows, and the dates and terms to come."""

    unit: str | None
    rows: slice
    dates: pd.Index
    deterministic: Array


@record
class Sample:
    """N observed rows of K variables, with the terms that enter every equation unlagged.

    The rows form runs, within which each follows the one before it. Excluded rows are not kept,
    and a panel's units stand one after another. Only a Design knows how to lag them.

    Attributes
    ----------
    values, exog : ndarray
        ``[row, column]``, finite and oldest first.
    index : Index
        The rows' dates, or their labels. In a panel they repeat.
    trend : str
        A key of ``TRENDS``.
    season : int or None
        The number of seasons; the first row is season 1.
    weights : ndarray or None
        A positive weight for each row.
    run_starts : tuple of int
        The first row of each run but the first.
    clock : ndarray or None
        With several runs, each row's count of periods since the earliest.
    by, units, unit_starts
        The column that named the units. If there are several: their names, and the first row of
        each but the first.
    excluded : tuple of str
        What ``exclude`` said.
    week : tuple of bool
        If the seasons follow the trading week and not the rows: the open days, from Monday.
    exog_lags, exog_lead_in : int
        How many lags of each exogenous variable ``exog`` holds, and how many first rows of each run
        lack some of them; see ``data.exog_lags``.
    time_effects, absorbs_units : bool
        Whether each date has a constant, and whether the units' constants are no columns. A
        Design takes both out of its rows, and neither is among the terms.
    transform : str or None
        What `transform` did to the table, for a forecast to undo.
    edge : ndarray or None
        ``[row, variable]``: the rows after the last, in which only some variables are known.
    observed : ndarray or None
        If some values were drawn: ``[row, variable]`` as given, with NaN in the holes and each
        aggregate in its period's last row. ``values`` then only stands in.
    """

    names: tuple[str, ...]
    values: Array
    index: pd.Index
    exog_names: tuple[str, ...]
    exog: Array
    trend: Trend
    season: int | None
    weights: Array | None
    run_starts: tuple[int, ...] = ()
    clock: Array | None = None
    by: str | None = None
    units: tuple[str, ...] = ()
    unit_starts: tuple[int, ...] = ()
    excluded: tuple[str, ...] = ()
    week: tuple[bool, ...] = ()
    exog_lags: int = 0
    exog_lead_in: int = 0
    time_effects: bool = False
    absorbs_units: bool = False
    transform: str | None = aside()
    edge: Array | None = aside()
    observed: Array | None = None

    def __post_init__(self) -> None:
        rows = len(self.index)
        if (
            self.values.shape != (rows, len(self.names))
            or self.exog.shape != (rows, len(self.exog_names))
            or (self.weights is not None and self.weights.shape != (rows,))
            or (self.season or 0) > rows
            or (self.week and (len(self.week) != 7 or not any(self.week)))
            or (self.edge is not None and self.edge.shape[1:] != (len(self.names),))
            or (self.observed is not None and self.observed.shape != self.values.shape)
            or min(self.exog_lags, self.exog_lead_in) < 0
            or len(self.exog_names) % (self.exog_lags + 1)
        ):
            raise ValueError("a sample's parts differ in size")
        if (self.run_starts or self.units or self.clock is not None) and (
            self.clock is None
            or (self.clock.shape, self.clock.dtype.kind) != ((rows,), "i")
            or any(run.start >= run.stop for run in self.runs)
            or not set(self.unit_starts) <= set(self.run_starts)
            or any(run.start >= run.stop for run in self.unit_rows)
            or len(self.unit_rows) != max(len(self.units), 1)
        ):
            raise ValueError("a sample's runs do not match its rows")

    @property
    def is_broken(self) -> bool:
        """Whether there are several runs."""
        return bool(self.run_starts)

    @property
    def runs(self) -> list[slice]:
        """The rows of each run."""
        return slices(self.run_starts, len(self.index))

    @property
    def unit_rows(self) -> list[slice]:
        """The rows of each unit; all of them, if this is no panel."""
        return slices(self.unit_starts, len(self.index))

    @cached_property
    def unit_of(self) -> Array:
        """Each row's unit, as its place among ``units``."""
        return np.searchsorted(self.unit_starts, np.arange(len(self.index)), "right")

    @property
    def periods(self) -> Array:
        """Each row's count of periods since the earliest."""
        return np.arange(len(self.index)) if self.clock is None else self.clock

    @cached_property
    def date_of(self) -> Array:
        """A number for each row, which the rows of one date share, and which rises with time."""
        if self.index.dtype.kind in "iuf" and not self.index.is_unique:
            labels = self.index.to_numpy()
            if ((labels[1:] > labels[:-1]) | (np.diff(self.unit_of) > 0)).all():
                return np.unique(labels, return_inverse=True)[1]
        return self.periods

    @property
    def absorbs(self) -> bool:
        """Whether any constants are taken out of the rows."""
        return self.time_effects or self.absorbs_units

    @property
    def _trend_labels(self) -> tuple[str, ...]:
        terms = () if self.time_effects else TRENDS[self.trend]
        return tuple(term for term in terms if term != "const") if self.absorbs_units else terms

    @property
    def _seasonal_dummies(self) -> int:
        return 0 if self.time_effects else (self.season or 1) - 1

    @cached_property
    def _season_count(self) -> Array:
        if not (self.week and isinstance(self.index, pd.DatetimeIndex)):
            return self.periods
        days = day_numbers(self.index)
        return np.busday_count(days.min(), days, self.week)

    @property
    def row_labels(self) -> pd.Index:
        """What labels the rows in a result: ``index`` or, in a panel, the unit and ``index``."""
        if not self.units:
            return self.index
        units = np.array(self.units, dtype=object)[self.unit_of]
        return pd.MultiIndex.from_arrays([units, self.index], names=[self.by, self.index.name])

    @cached_property
    def unit_labels(self) -> tuple[str, ...]:
        """The dummies by which each later unit's constant differs from the first's."""
        has_constant = "const" in self._trend_labels
        return tuple(f"{self.by}.{unit}" for unit in self.units[1:] if has_constant)

    @cached_property
    def deterministic_labels(self) -> tuple[str, ...]:
        """The constant, the trend and the seasonal dummies, named as in ``vars``; then units'."""
        seasons = (f"sd{j + 1}" for j in range(self._seasonal_dummies))
        return (*self._trend_labels, *seasons, *self.unit_labels)

    @property
    def term_labels(self) -> tuple[str, ...]:
        """The deterministic terms, then the exogenous variables."""
        return self.deterministic_labels + self.exog_names

    def deterministic(self, start: int, stop: int) -> Array:
        """The deterministic terms of rows ``start`` to ``stop - 1``, which may lie in the future.

        The trend counts periods, from 1. Seasonal dummies are centred.
        """
        rows = np.arange(start, stop)
        last = np.minimum(rows, len(self.index) - 1)
        return self.deterministic_at(last, rows - last)

    def deterministic_at(self, rows: Array, ahead: Array | int = 0) -> Array:
        """The deterministic terms, so many periods after these rows."""
        periods = (rows if self.clock is None else self.clock[rows]) + ahead
        terms, first = (
            np.empty((len(rows), len(self.deterministic_labels))),
            len(self._trend_labels),
        )
        for column, term in enumerate(self._trend_labels):
            terms[:, column] = 1.0 if term == "const" else periods + 1.0
        if self.season and self._seasonal_dummies:
            in_season = (self._season_count[rows] + ahead)[:, None] % self.season == np.arange(
                self.season - 1
            )
            terms[:, first : first + self.season - 1] = in_season - 1 / self.season
        if count := len(self.unit_labels):
            terms[:, -count:] = self.unit_of[rows, None] == np.arange(1, count + 1)
        return terms

    def terms(self, start: int, stop: int) -> Array:
        """The columns of ``term_labels`` for rows ``start`` to ``stop - 1``."""
        deterministic = self.deterministic(start, stop)
        return (
            np.hstack([deterministic, self.exog[start:stop]]) if self.exog_names else deterministic
        )

    def terms_at(self, rows: Array) -> Array:
        """The columns of ``term_labels`` for any of the sample's rows."""
        deterministic = self.deterministic_at(rows)
        return np.hstack([deterministic, self.exog[rows]]) if self.exog_names else deterministic

    def endings(self, lags: int, horizon: int) -> list[Ending]:
        """For each unit, what a forecast starts from. Its last run must hold ``lags`` rows."""
        run_ending_at, endings = {run.stop: run for run in self.runs}, []
        for unit, rows in zip(self.units or [None], self.unit_rows, strict=True):
            run = run_ending_at[rows.stop]
            if run.stop - run.start < lags:
                raise ModelError(
                    f"a forecast starts from {counted(lags, 'row')} without a gap, but "
                    f"{f'unit {unit!r}' if unit else 'the sample'} has only "
                    f"{run.stop - run.start} since {date_label(self.index[run.start])}. Exclude "
                    "those too, or fit fewer lags."
                )
            future = self.deterministic_at(
                np.full(horizon, run.stop - 1), np.arange(1, horizon + 1)
            )
            endings.append(Ending(unit, run, future_index(self.index[rows], horizon), future))
        return endings

    def arguments(self) -> dict[str, Any]:
        """The ``data``, ``season`` and ``exog`` with which a fitting verb makes this sample."""
        if self.is_broken or self.exog_lags:
            return {"data": self, "season": self.season, "exog": None}
        data = pd.DataFrame(self.values, self.index, list(self.names))
        exog = pd.DataFrame(self.exog, self.index, list(self.exog_names))
        return {"data": data, "season": self.season, "exog": exog if self.exog_names else None}

    def with_values(self, values: Array) -> "Sample":
        """The same dates and terms with other values of the variables, as in a draw."""
        return dataclasses.replace(self, values=values, observed=None)

    def only(self, kept: Array) -> "Sample":
        """The rows that a mask marks. A run ends where one is left out, and time starts anew."""
        return self.at_rows(np.flatnonzero(kept))

    @cached_property
    def run_of(self) -> Array:
        """Which run each row is in, from 1."""
        return np.searchsorted(self.run_starts, np.arange(len(self.index)), "right")

    def at_rows(self, rows: Array) -> "Sample":
        """As `only`, for row numbers in order."""
        run_of = self.run_of[rows]
        unbroken = np.ptp(rows) < len(rows)
        return dataclasses.replace(
            self,
            values=self.values[rows],
            index=self.index[rows[0] : rows[-1] + 1] if unbroken else self.index[rows],
            exog=self.exog[rows],
            weights=None if self.weights is None else self.weights[rows],
            observed=None if self.observed is None else self.observed[rows],
            edge=self.edge if rows[-1] == len(self.index) - 1 else None,
            **layout(rows + run_of, self.periods[rows], self.unit_of[rows], self.units),
        )


def layout(places: Array, periods: Array, unit_of: Array, units: tuple[str, ...]) -> dict[str, Any]:
    """The fields that describe a Sample's runs. Within a run, ``places`` rise by one."""
    new_unit = np.diff(unit_of) != 0
    run_starts = tuple((np.flatnonzero(new_unit | (np.diff(places) != 1)) + 1).tolist())
    unit_starts = tuple((np.flatnonzero(new_unit) + 1).tolist())
    return {
        "run_starts": run_starts,
        "clock": periods - periods.min() if run_starts else None,
        "units": tuple(units[unit_of[row]] for row in (0, *unit_starts)) if unit_starts else (),
        "unit_starts": unit_starts,
    }


def slices(starts: Any, stop: int) -> list[slice]:
    """The stretches from 0 to ``stop`` that begin anew at each of ``starts``."""
    return [slice(*ends) for ends in itertools.pairwise((0, *starts, stop))]
