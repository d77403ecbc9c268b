"""Forecasts in the data's original units, and as growth over a year.

Undoing a difference and taking a change over a year are linear, so forecasts stay normal. Only the
log is undone afterwards, on the quantiles, which a rising function carries over exactly.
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
from causalvar.io.dates.labels import periods_per_year


@record
class Filter:
    """For each variable: sum it so often, then take its change over ``spans`` rows if not 0.

    ``offset`` is ``[H, K]``: what the past adds.
    """

    sums: Array
    spans: Array
    offset: Array

    def __call__(self, paths: Array) -> Array:
        """Paths ``[n, H, K, ...]`` that have no past, filtered."""
        if not (self.sums.any() or self.spans.any()):
            return paths
        paths = paths.copy()
        for times in range(self.sums.max()):
            paths[:, :, self.sums > times] = paths[:, :, self.sums > times].cumsum(axis=1)
        if year := self.spans.max():
            paths[:, year:, self.spans > 0] -= paths[:, :-year, self.spans > 0]
        return paths


class Units(NamedTuple):
    """How forecasts are shown. ``past`` is in the filter's units, like the forecasts' moments."""

    filter: Filter
    logged: Array
    past: pd.DataFrame
    notes: list[str]

    @property
    def history(self) -> pd.DataFrame:
        """The past as it is shown, with NaN where it is not known."""
        return pd.DataFrame(self.shown(self.past.to_numpy()), self.past.index, self.past.columns)

    @property
    def measures(self) -> dict[str, str]:
        """What is shown of each variable that is not shown as a level."""
        return {
            name: "% over a year" if logged else "change over a year"
            for name, logged, span in zip(self.past, self.logged, self.filter.spans, strict=True)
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


def units_of(origin: Origin, original: bool, growing: list[int]) -> Units:
    """The units that the arguments ``original`` and ``growth`` ask for."""
    past, (horizon, k) = origin.past.to_numpy().copy(), origin.known.shape
    sums, spans, logged = np.zeros(k, int), np.zeros(k, int), np.zeros(k, bool)
    offset, year = np.zeros((horizon, k)), _rows_of_a_year(origin) if growing else 0
    for place in range(k) if original else growing:
        before = undone(origin.transform, origin.names[place], past[:, place])
        sums[place], logged[place] = len(before.levels) - 1, before.logged
        whole = _carried_on(before, horizon)
        if place in growing:
            spans[place] = year
            whole = whole - np.concatenate([np.full(year, np.nan), whole])[:-year]
        past[:, place], offset[:, place] = whole[:-horizon], whole[-horizon:]
    if np.isnan(offset).any():
        name = origin.names[np.isnan(offset).any(axis=0).argmax()]
        raise ModelError(f"growth needs the last {counted(year, 'row')} of '{name}', a whole year.")
    shown = Filter(sums=sums, spans=spans, offset=offset)
    table = pd.DataFrame(past, origin.past.index, origin.names)
    return Units(shown, logged, table, _notes(shown, logged, original, origin.names))


def _rows_of_a_year(origin: Origin) -> int:
    rows = periods_per_year(origin.past.index)
    if rows is None or rows < 1:
        raise ModelError("growth is over a year, so the data need dates, at least one a year.")
    return round(rows)


def _carried_on(before: Undone, horizon: int) -> Array:
    """The past level, and its future if the model's own variable were 0 from now on."""
    future = np.zeros(horizon)
    for level in before.levels[1:]:
        future = level[-1] + future.cumsum()
    return np.concatenate([before.levels[-1], future])


def _notes(shown: Filter, logged: Array, original: bool, names: list[str]) -> list[str]:
    growing, changed = shown.spans > 0, logged | (shown.sums > 0)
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
    if original and not changed.any():
        notes.append(
            warn(
                "original=True changes nothing: the data carry no record of a log or a difference "
                "by cv.transform. Choose, join and rename columns before calling it."
            )
        )
    return notes
