"""What `forecast` returns."""

import dataclasses
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.io.dates.labels import has_dates, row_label, span
from causalvar.resampling.intervals import band_columns


@record
class Forecast(Result):
    """Forecasts, as tables of future dates by variables; in a panel, of units and dates.

    Attributes
    ----------
    point : DataFrame
        The forecasts.
    stderr : DataFrame
        The standard deviations of their errors.
    bands : dict
        For each level, the lower and the upper end.
    shocks : DataFrame or None
        In a scenario, the mean of each future shock, in standard deviations.
    plausibility : float or None
        In a scenario, the chance that ordinary shocks are as large as those it needs.
    modesty : float or None
        In a scenario, the largest effect of the delivering shocks on any variable at any step, in
        standard deviations of what such shocks usually do by then.
    paths : ndarray or None
        With ``keep_draws``, equally likely futures ``[draw, step, variable]``. They have the rows
        and the units of ``point``.
    draw_count : int
        How many draws of the coefficients lie behind the intervals.
    method : str
        With draws, how the intervals were made.
    seed : int or None
        The seed of the draws.
    """

    point: pd.DataFrame
    stderr: pd.DataFrame
    bands: dict[float, tuple[pd.DataFrame, pd.DataFrame]]
    _history: pd.DataFrame
    shocks: pd.DataFrame | None = None
    plausibility: float | None = None
    draw_count: int = 0
    method: str = ""
    seed: int | None = None
    modesty: float | None = None
    paths: Array | None = None
    # Which cells were given.
    _given: pd.DataFrame | None = None
    # What is shown of the variables that are not levels.
    _measures: dict[str, str] = dataclasses.field(default_factory=dict)

    _chart: ClassVar[str] = "forecast"

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.point.columns)

    @property
    def level(self) -> float:
        """The coverage of ``lower`` and ``upper``: the first level asked for."""
        return next(iter(self.bands))

    @property
    def lower(self) -> pd.DataFrame:
        """The lower end of the first level's interval."""
        return self.bands[self.level][0].copy()

    @property
    def upper(self) -> pd.DataFrame:
        """The upper end of the first level's interval."""
        return self.bands[self.level][1].copy()

    @property
    def _title(self) -> str:
        return "Forecasts" if self._given is None else "Conditional forecasts"

    def _axes(self) -> dict[str, list[Any]]:
        return {"paths": [None, list(map(row_label, self.point.index)), self.names]}

    def _summary(self) -> Summary:
        ends = {"forecast": self.point, "lower": self.lower, "upper": self.upper}
        *units, dates = map(self.point.index.get_level_values, range(self.point.index.nlevels))
        axes = [*(each.name for each in units), "date" if has_dates(dates) else "row"]
        tables = {}
        for name in self.names:
            caption = f"{name}, {self._measures[name]}" if name in self._measures else name
            tables[caption] = pd.DataFrame({end: ends[end][name] for end in ends}).rename_axis(axes)
        parts: Summary = [
            f"{self._title} {span(dates.sort_values())}, with {100 * self.level:g}% intervals",
            *filter(None, [self.method]),
            *(Table(name, table) for name, table in tables.items()),
        ]
        if self.shocks is not None:
            used = self.shocks.loc[self.shocks.any(axis=1), self.shocks.any()].rename_axis(axes)
            parts += [Table("The shocks needed, in standard deviations", used)] if len(used) else []
        return parts

    def to_frame(self) -> pd.DataFrame:
        """One row for each variable and date: ``date step variable point stderr lower upper``.

        Later levels add columns such as ``lower_68``, and a panel adds ``unit``.
        """
        index, (count, k) = self.point.index, self.point.shape
        tables = {"point": self.point, "stderr": self.stderr, **band_columns(self.bands)}
        rows = np.tile(np.arange(count), k)
        units = index.get_level_values(0) if index.nlevels > 1 else None
        steps = np.arange(count) if units is None else self.point.groupby(level=0).cumcount()
        return pd.DataFrame(
            {
                "date": index.get_level_values(-1)[rows],
                "step": np.asarray(steps)[rows] + 1,
                "variable": self.point.columns.repeat(count),
                **{name: table.to_numpy().T.ravel() for name, table in tables.items()},
                **({} if units is None else {"unit": units[rows]}),
            }
        )
