"""Forecasts in the data's original units, as growth over a year, and by longer periods.

Undoing a difference, a change over a year and a mean over a period are linear, so forecasts stay
normal. Only the log is undone afterwards, on the quantiles, which a rising function carries over.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.transform import Undone, undone
from causalvar.forecasting.origin import Origin
from causalvar.forecasting.periods import period_ends, rows_in, weights_back
from causalvar.io.dates.labels import date_label, periods_per_year

# A column whose next value is due within so many rows is late, and is reported by period.
_AWAITED = 12


class View(NamedTuple):
    """How forecasts are to be shown.

    With ``as_observed``, each row of an aggregated column shows the period that would end there.
    """

    original: bool
    growing: list[int]
    period: str | None = None
    as_observed: bool = False


@record
class Filter:
    """For each variable: sum it so often, take its change over ``spans`` rows if not 0, pool it.

    ``weights`` is ``[W, K]``: what a row's pooled value takes of that row and of those before it.
    They also turn a natural log into 100 times it.
    """

    sums: Array
    spans: Array
    weights: Array

    def __call__(self, paths: Array) -> Array:
        """Paths ``[n, H, K, ...]`` that have no past, filtered."""
        if self.sums.any() or self.spans.any():
            paths = paths.copy()
        for times in range(self.sums.max()):
            paths[:, :, self.sums > times] = paths[:, :, self.sums > times].cumsum(axis=1)
        if year := self.spans.max():
            paths[:, year:, self.spans > 0] -= paths[:, :-year, self.spans > 0]
        return self.pooled(paths)

    def pooled(self, paths: Array) -> Array:
        """The last stage alone."""
        if len(self.weights) == 1 and (self.weights == 1).all():
            return paths
        paths, pooled = np.moveaxis(paths, 2, -1), np.zeros(paths.shape)
        for back, weights in enumerate(self.weights[: paths.shape[1]]):
            earlier = paths[:, : paths.shape[1] - back]
            np.moveaxis(pooled, 2, -1)[:, back:] += np.where(weights != 0, weights * earlier, 0)
        return pooled


class Units(NamedTuple):
    """How one unit's forecasts are shown.

    They are those of ``steps``, which count from 0 and are below 0 for a past period that is not
    yet observed. ``offset`` is what the past adds there. It and ``past`` are in the filter's units.
    """

    filter: Filter
    logged: Array
    steps: Array
    dates: pd.Index
    offset: Array
    past: Array
    past_dates: pd.Index

    def measures(self, names: Sequence[str]) -> dict[str, str]:
        """What is shown of each variable that is not shown as a level."""
        return {
            name: "% over a year" if logged else "change over a year"
            for name, logged, span in zip(names, self.logged, self.filter.spans, strict=True)
            if span
        }

    def shown(self, values: Array) -> Array:
        """Values ``[..., K]`` with the logs undone: levels, or growth in percent."""
        values, growth = values.copy(), self.logged & (self.filter.spans > 0)
        values[..., growth] = 100 * np.expm1(values[..., growth] / 100)
        values[..., self.logged & ~growth] = np.exp(values[..., self.logged & ~growth] / 100)
        return values

    def shown_stderr(self, point: Array, stderr: Array) -> Array:
        """The standard deviations after the logs are undone: those of lognormal distributions."""
        stderr, logged = stderr.copy(), self.logged
        variance = np.square(stderr[:, logged] / 100)
        spread = np.exp(point[:, logged] / 100 + variance / 2) * np.sqrt(np.expm1(variance))
        stderr[:, logged] = spread * np.where(self.filter.spans[logged] > 0, 100, 1)
        return stderr


def growth_places(growth: Any, names: Sequence[str]) -> list[int]:
    """The variables that the argument ``growth`` names."""
    if isinstance(growth, bool | np.bool_):
        growth = names if growth else []
    return positions(growth, names, "growth")


def units_of(origin: Origin, view: View) -> Units:
    """The units that the arguments ``original``, ``growth`` and ``period`` ask for."""
    (horizon, k), past = origin.known.shape, len(origin.past)
    # The past, and the future if the model's own variables were 0 from now on.
    whole = np.vstack([origin.past.to_numpy(), np.zeros((horizon, k))])
    sums, spans, logged = np.zeros(k, int), np.zeros(k, int), np.zeros(k, bool)
    to_percent = np.ones(k)
    year = rows_of_a_year(origin.past.index) if view.growing else 0
    for place in range(k) if view.original else view.growing:
        before = _undone(origin, place, place in view.growing)
        sums[place], logged[place] = len(before.levels) - 1, before.logged
        to_percent[place] = before.to_percent
        whole[:, place] = _carried_on(before, whole[len(before.levels[0]) :, place])
        if place in view.growing:
            spans[place] = year
            whole[:, place] -= np.concatenate([np.full(year, np.nan), whole[:, place]])[:-year]
    shown = Filter(sums=sums, spans=spans, weights=_weights(origin, view, sums) * to_percent)
    unknown = np.full(shown.weights.shape, np.nan)
    whole = shown.pooled(np.vstack([unknown, whole])[None])[0, len(unknown) :]
    (earlier, past_dates), (steps, dates) = _reported(origin, view)
    offset = whole[past + steps]
    if np.isnan(offset).any():
        row, place = np.argwhere(np.isnan(offset))[0]
        name = origin.names[place]
        raise ModelError(
            f"growth needs the last {counted(year, 'row')} of '{name}', a whole year."
            if spans[place] and view.period is None
            else f"'{name}' in {date_label(dates[row])} needs rows from before "
            f"{date_label(origin.past.index[0])}, where the last unbroken ones begin."
        )
    return Units(shown, logged, steps, dates, offset, whole[past + earlier], past_dates)


def _reported(origin: Origin, view: View) -> list[tuple[Array, pd.Index]]:
    """The steps and the dates of the history, and those of the forecasts."""
    first = _first_awaited(origin) if origin.is_drawn and (view.period or view.as_observed) else 0
    steps, count = np.arange(-len(origin.past), len(origin.dates)), len(origin.past)
    if view.period is not None:
        steps, dates = period_ends(origin, view.period)
    elif first:
        dates = origin.past.index.append(origin.dates)
    else:
        return [(steps[:count], origin.past.index), (steps[count:], origin.dates)]
    count = int((steps < first).sum())
    return [(steps[:count], dates[:count]), (steps[count:], dates[count:])]


def _first_awaited(origin: Origin) -> int:
    """The step of the earliest value that is late; 0 if none is."""
    due = (
        _last_observed(origin, place) + origin.aggregates.get(name, ("", 1))[1] - len(origin.past)
        for place, name in enumerate(origin.names)
    )
    return min([0, *(step for step in due if step >= -_AWAITED)])


def _weights(origin: Origin, view: View, sums: Array) -> Array:
    if view.period is None and not origin.aggregates:
        return np.ones((1, len(sums)))
    rows, columns = rows_in(view.period, origin.past.index), []
    for name, times in zip(origin.names, sums, strict=True):
        rule, own = origin.aggregates.get(name, ("mean", 1))
        # Growth rates that were summed are a log level.
        rule = "mean" if times else rule
        columns.append(weights_back(rule, own if view.as_observed else rows))
    width = max(map(len, columns))
    return np.column_stack([np.pad(column, (0, width - len(column))) for column in columns])


def _last_observed(origin: Origin, place: int) -> int:
    """The last row of the past in which a column was observed; -1 if there is none."""
    if origin.observed is None:
        return len(origin.past) - 1
    return int(np.flatnonzero(~np.isnan(origin.observed[:, place])).max(initial=-1))


def _undone(origin: Origin, place: int, growing: bool) -> Undone:
    """A column's levels before `transform`, up to its last observation."""
    name, column = origin.names[place], origin.past.to_numpy()[:, place]
    if origin.observed is None or name not in origin.aggregates:
        return undone(origin.transform, name, column[: _last_observed(origin, place) + 1])
    observed = origin.observed[:, place]
    before = undone(origin.transform, name, observed[~np.isnan(observed)])
    if len(before.levels) == 1:
        return before._replace(levels=[column])
    if growing and len(before.levels) == 2 and origin.aggregates[name][0] == "growth":
        return before._replace(levels=[column, column.cumsum()])
    raise ModelError(
        f"'{name}' is a difference over longer periods than the rows, so they have no level. Fit "
        "its level, with the aggregate 'mean', or show its growth with the aggregate 'growth'."
    )


def rows_of_a_year(index: pd.Index) -> int:
    """The span of ``growth``."""
    rows = periods_per_year(index)
    if rows is None or rows < 1:
        raise ModelError("growth is over a year, so the data need dates, at least one a year.")
    return round(rows)


def _carried_on(before: Undone, later: Array) -> Array:
    """The level so far, and then that which follows from later values of the model's variable."""
    for level in before.levels[1:]:
        later = level[-1] + later.cumsum()
    return np.concatenate([before.levels[-1], later])


def unit_notes(units: Units, view: View, origin: Origin) -> list[str]:
    """What is shown of which variables."""
    logged, names = units.logged, origin.names
    growing, changed = units.filter.spans > 0, logged | (units.filter.sums > 0)
    groups = {
        "In the original units": changed & ~growing,
        "As growth over a year, in percent": growing & logged,
        "As the change over a year": growing & ~logged,
    }
    notes = [
        f"{text}: {listed(np.compress(chosen, names))}."
        for text, chosen in groups.items()
        if chosen.any()
    ]
    if logged.any():
        notes.append(
            "Where a log is undone, the forecast is the median, and the interval is skewed."
        )
    if view.original and not changed.any():
        notes.append(
            warn(
                "original=True changes nothing: the data carry no record of a log or a difference "
                "by cv.transform. Choose, join and rename columns before calling it."
            )
        )
    if len(units.filter.weights) > 1 and view.period:
        text = "Each value is the mean over its period, with any rows that are already past"
        text += "; a geometric one where a log is undone." if logged.any() else "."
        notes += [text]
        notes += [
            f"'{name}' is aggregated by its own rule, '{rule}'."
            for name, (rule, _) in origin.aggregates.items()
        ]
    elif origin.aggregates and not view.as_observed:
        notes.append(
            f"The forecasts of {listed(origin.aggregates)} are of single rows, which are never "
            "observed. period='Q' or 'Y' shows whole periods, from the one in progress."
        )
    return notes
