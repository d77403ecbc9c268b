"""Where a forecast starts: the end of the model's own sample, or of other rows."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted, listed
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.prepare import prepare
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Ending, Sample
from causalvar.io.dates.labels import future_index, has_dates, period_unit, span

# So many of the last rows are kept, for the chart and for growth over a year.
_HISTORY = 400


class Origin(NamedTuple):
    """One unit's last unbroken rows, and what is known of its future.

    ``known`` is ``[H, K]``, with NaN but for a ragged edge. The last row lies ``shift`` periods
    after ``row``, the unit's last in the model's sample.
    """

    unit: str | None
    past: pd.DataFrame
    dates: pd.Index
    deterministic: Array
    known: Array
    transform: str
    row: int
    shift: int = 0

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.past.columns)


def origins_of(sample: Sample, lags: int, horizon: int, data: Data, timed: bool) -> list[Origin]:
    """One origin for each unit. ``timed`` says that the model's shocks depend on the date."""
    if data is None:
        return [_origin(sample, ending, lags) for ending in sample.endings(lags, horizon)]
    other = _other_sample(sample, data)
    own = dict(zip(sample.units or [None], sample.endings(0, 1), strict=True))
    timed = timed or sample.trend in ("trend", "both") or bool(sample.season)
    origins = []
    for ending in other.endings(0, horizon):
        unit = _unit_of(ending, data, sample)
        if unit not in own:
            raise DataError(f"data has the unit '{unit}', for which the model has no constant.")
        new = _continued(_origin(other, ending, lags), _origin(sample, own[unit], lags), lags)
        calendar = sample.index[: new.row + 1]
        shift = _shift(calendar, sample.periods[: new.row + 1], new.past.index) if timed else 0
        future = sample.deterministic_at(np.full(horizon, new.row), shift + 1 + np.arange(horizon))
        origins.append(new._replace(unit=unit, deterministic=future, shift=shift))
    return origins


def _origin(sample: Sample, ending: Ending, lags: int) -> Origin:
    stop, horizon = ending.rows.stop, len(ending.dates)
    rows = slice(max(ending.rows.start, stop - max(_HISTORY, lags)), stop)
    past = pd.DataFrame(sample.values[rows], sample.index[rows], list(sample.names), copy=True)
    known = np.full((horizon, len(sample.names)), np.nan)
    if sample.edge is not None:
        known[: len(sample.edge)] = sample.edge[:horizon]
    record = sample.transform or ""
    return Origin(ending.unit, past, ending.dates, ending.deterministic, known, record, stop - 1)


def _other_sample(sample: Sample, data: Data) -> Sample:
    names, by = list(sample.names), sample.by
    if sample.units and by and not names_units(data, by):
        raise DataError(f"data needs the column '{by}', which names the units.")
    rest, units = split_units(data, by) if by and names_units(data, by) else (data, None)
    table = as_floats(rest, "data")
    if isinstance(data, np.ndarray) and table.shape[1] == len(names) and not data.dtype.names:
        table = table.set_axis(names, axis=1)
    if missing := [name for name in names if name not in table or table[name].isna().all()]:
        raise DataError(f"data has no values of {listed(missing, 'or')}, which the model needs.")
    table = table[names]
    if isinstance(sample.index, pd.PeriodIndex) and len(table) == 1 and has_dates(table.index):
        # One date does not tell its frequency.
        table = table.set_axis(pd.PeriodIndex([pd.Period(table.index[0], sample.index.freq)]))
    if by and units is not None:
        table = table.assign(**{by: units})
    other = prepare(table, exclude="missing", by=None if units is None else by)[0]
    theirs, ours = period_unit(other.index), period_unit(sample.index)
    if theirs != ours and not {theirs, ours} & {"periods", "trading days"}:
        raise DataError(f"data is dated in {theirs}, and the model in {ours}.")
    return other


def _unit_of(ending: Ending, data: Data, sample: Sample) -> str | None:
    if not (sample.units and sample.by):
        return ending.unit
    return ending.unit or str(split_units(data, sample.by)[1][-1])


def _continued(new: Origin, own: Origin, lags: int) -> Origin:
    """The new origin, with the sample's last rows before its own if it carries them on."""
    past, dates = new.past, new.dates
    if has_dates(past.index) == has_dates(own.dates) and past.index[0] == own.dates[0]:
        past = pd.concat([own.past, past]).iloc[-max(_HISTORY, lags) :]
        dates = future_index(past.index, len(dates))
    if len(past) < lags:
        raise DataError(
            f"a forecast starts from {counted(lags, 'complete row')} without a gap, and data "
            f"ends with only {len(past)}, {span(past.index)}."
        )
    record = new.transform or own.transform
    return new._replace(past=past, dates=dates, transform=record, row=own.row)


def _shift(calendar: pd.Index, periods: Array, dates: pd.Index) -> int:
    """How many periods the last of ``dates`` lies after the last of the calendar."""
    if isinstance(calendar, pd.PeriodIndex) and dates.dtype == calendar.dtype:
        return int(dates.asi8[-1] - calendar.asi8[-1]) // calendar.freq.n
    for back, date in enumerate(dates[::-1] if has_dates(dates) == has_dates(calendar) else ()):
        if len(found := np.flatnonzero(calendar == date)):
            return int(periods[found[-1]] - periods[-1]) + back
    raise DataError(
        "the model has a trend, seasons or a pandemic, so data must be dated like its sample, "
        f"{span(calendar)}, or share a row's label with it."
    )


def of_unit(table: Any, by: str | None, unit: str | None, argument: str) -> Any:
    """A unit's rows of a table that names units, or None if it has none; any other table whole."""
    if by is None or unit is None or isinstance(table, str) or not names_units(table, by):
        return table
    rest, units = split_units(table, by, argument)
    return rest[units == unit] if (units == unit).any() else None
