"""Questions about a sample's dates: where one stands, how it is written, what comes next."""

import datetime
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError
from causalvar.io.dates.cell import spelling
from causalvar.io.dates.frequency import day_numbers, is_weekly, trading_week, weeks_from_new_year

_UNITS = {
    "Y": ("years", 1.0),
    "Q": ("quarters", 4.0),
    "M": ("months", 12.0),
    "W": ("weeks", 52.0),
    "D": ("days", 365.0),
    "B": ("trading days", 252.0),
}


def has_dates(index: pd.Index) -> bool:
    """Whether rows are labelled by dates."""
    return isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)


def date_label(date: Any) -> str:
    """A date, or any other row label, as a message writes it."""
    if isinstance(date, pd.Period) and date.freq.rule_code[0] == "W":
        date = date.end_time.normalize()
    if isinstance(date, pd.Timestamp) and date == date.normalize():
        return str(date.date())
    return str(date)


def _open_weekdays(index: pd.Index) -> Any:
    if not isinstance(index, pd.DatetimeIndex):
        return None
    days = day_numbers(index[-500:])
    return trading_week(days) if len(np.unique(days)) == len(days) else None


def _unit(index: pd.Index) -> tuple[str, float | None]:
    if isinstance(index, pd.PeriodIndex) and index.freq.rule_code[0] in _UNITS:
        (word, per_year), step = _UNITS[index.freq.rule_code[0]], index.freq.n
        if step > 1:
            word = "half-years" if per_year / step == 2 else "periods"
        return word, per_year / step
    if is_weekly(index[-500:]):
        return _UNITS["W"]
    return ("periods", None) if _open_weekdays(index) is None else _UNITS["B"]


def periods_per_year(index: pd.Index) -> float | None:
    """How many rows make a year; None without dates."""
    return _unit(index)[1]


def period_unit(index: pd.Index) -> str:
    """What the rows are, in the plural: ``quarters``, ``months``, ... or ``periods``."""
    return _unit(index)[0]


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The labels of the next rows. Future trading days skip weekends, but know no holidays."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex):
        step = np.gcd.reduce(np.diff(index.asi8)) if len(index) > 3 else 0
        ordinals = index.asi8[-1] + (step or index.freq.n) * ahead
        return pd.PeriodIndex.from_ordinals(ordinals, freq=index.freq, name=index.name)
    if (week := _open_weekdays(index)) is not None:
        days = np.busday_offset(day_numbers(index[-1:]), ahead, "backward", week)
        future = pd.DatetimeIndex(days.astype("datetime64[s]"), name=index.name)
        return future.as_unit(index.unit).tz_localize(index.tz, nonexistent="shift_forward")
    if is_weekly(index[-500:]) and (weeks := _as_last_year(index, steps)) is not None:
        return weeks
    if index.dtype.kind == "f" and len(index) > 1 and index.is_monotonic_increasing:
        times = index[-1] + ahead * (index[-1] - index[0]) / (len(index) - 1)
        return pd.Index(np.round(times, 8), name=index.name)
    if isinstance(index, pd.DatetimeIndex) and len(index) > 1:
        step = (index[1:] - index[:-1]).median()
        return pd.date_range(index[-1] + step, periods=steps, freq=step, name=index.name)
    last, step = len(index) - 1, 1
    if index.dtype.kind in "iu" and len(index) > 1 and index[-1] > index[-2]:
        last, step = int(index[-1]), int(np.median(np.diff(index[-9:]))) or 1
    return pd.RangeIndex(last + step, last + step * (steps + 1), step, name=index.name)


def _as_last_year(index: pd.DatetimeIndex, steps: int) -> pd.Index | None:
    """The next weeks, if every year starts its weeks anew on the same days."""
    days = index.day_of_year.to_numpy()
    first = (days.min() - 1) % 7
    if np.mean((days - 1) % 7 == first) < 0.9:
        return None
    per_year = 52 + bool(first == 0 and days.max() == 365)
    week = min((days[-1] - 1) // 7, per_year - 1)
    year, week = np.divmod(index[-1].year * per_year + week + np.arange(1, steps + 1), per_year)
    future = weeks_from_new_year(year, week + 1) + pd.Timedelta(days=first)
    future = future.as_unit(index.unit).rename(index.name)
    return future.tz_localize(index.tz, nonexistent="shift_forward")


def rows_between(index: pd.Index, start: Any, end: Any) -> np.ndarray:
    """Which rows lie from ``start`` to ``end``, both included; None leaves a side open."""
    inside = np.ones(len(index), dtype=bool)
    if not has_dates(index):
        inside[: 0 if start is None else row_of(index, start, "start")] = False
        inside[len(index) if end is None else row_of(index, end, "end") + 1 :] = False
        return inside
    if start is not None:
        inside &= index >= _bounds(index, start, "start")[0]
    if end is not None:
        inside &= index <= _bounds(index, end, "end")[1]
    return inside


def row_of(index: pd.Index, date: Any, argument: str) -> int:
    """The position of a date or row label. A longer span, such as a year, gives its first row."""
    if has_dates(index):
        first, last = _bounds(index, date, argument)
        row = int(index.searchsorted(first))
        # A holiday inside the sample stands for the next trading day.
        if row < len(index) and last >= index[0]:
            return row
        raise DataError(f"{argument}: {date_label(date)} is outside the sample, {span(index)}.")
    if index.dtype.kind == "f" and isinstance(date, Real) and len(index) > 1:
        distances = np.abs(index.to_numpy() - float(date))
        if distances.min() < 0.1 * abs(index[1] - index[0]):
            return int(distances.argmin())
    wanted = _text(date)
    labels = index.astype(str) if not isinstance(index, pd.MultiIndex) else index.map(str)
    if len(found := np.flatnonzero(labels == wanted)) == 1:
        return int(found[0])
    raise DataError(
        f"{argument}: the data have no dates, and no single row is labelled '{wanted}'. "
        f"The rows run {span(index)}."
    )


def span(index: pd.Index) -> str:
    """``from 1959Q1 to 2009Q3``."""
    return f"from {date_label(index[0])} to {date_label(index[-1])}" if len(index) else "empty"


def _text(date: Any) -> str:
    if isinstance(date, Real) and float(date).is_integer():
        return str(int(float(date)))
    if isinstance(date, list | tuple | np.ndarray):  # R's c(1979, 3)
        return ":".join(map(_text, date))
    return str(date).strip()


def _bounds(index: pd.Index, date: Any, argument: str) -> tuple[Any, Any]:
    """The first and last moment of a date, in the index's own terms."""
    period = _as_period(index, date, argument)
    if period is None:
        raise DataError(
            f"{argument}: '{_text(date)}' is not a date. The sample runs {span(index)}; "
            "write it like those."
        )
    if isinstance(index, pd.PeriodIndex):
        first, last = period.asfreq(index.freq, "start"), period.asfreq(index.freq.base, "end")
        first = pd.Period(ordinal=first.ordinal, freq=index.freq)
        return first, pd.Period(ordinal=last.ordinal, freq=index.freq)
    first, last = (period.asfreq("s", side).to_timestamp() for side in ("start", "end"))
    # An hour that the clock repeats counts whole, and one that it skips is empty.
    first = first.tz_localize(index.tz, ambiguous=True, nonexistent="shift_forward")
    return first, last.tz_localize(index.tz, ambiguous=False, nonexistent="shift_backward")


def _as_period(index: pd.Index, date: Any, argument: str) -> pd.Period | None:
    if isinstance(date, pd.Period):
        return date
    if isinstance(date, datetime.date | np.datetime64) and not pd.isna(date):
        date = pd.Timestamp(date).tz_localize(None).isoformat(sep=" ", timespec="seconds")
    text, quarterly = _text(date), periods_per_year(index) == 4
    if text.isdigit() and len(text) in (5, 6, 8):
        text = "-".join(filter(None, [text[:4], text[4:6], text[6:]]))
    found = spelling(text)
    if found is None or found.year < 100:
        return None
    kind, year, part, day, seconds = found
    if kind == "number":
        digits = text.replace(",", ".").partition(".")[2]
        if not digits.isdigit():
            return None
        kind, part = "part", int(digits)
        if not 1 <= part <= (4 if quarterly else 12):
            kind, part = "month", round(12 * float(f"0.{digits}")) + 1
    if kind == "part":
        # In quarterly data 1979:3 is a quarter, but 1979-03 is March.
        is_month = not quarterly or part > 4 or f"-{part:02}" in text
        kind = "month" if is_month else "quarter"
    if kind == "either":
        if part != day and max(part, day) <= 12:
            raise DataError(
                f"{argument}: '{text}' may have the day or the month first. "
                f"Write it as {year}-{part:02}-{day:02} or {year}-{day:02}-{part:02}."
            )
        part, day = min(part, day), max(part, day)
    try:
        if kind == "week":
            return pd.Period(datetime.date.fromisocalendar(year, part, 7), "W")
        month = 1 + (part - 1) * {"quarter": 3, "half": 6}.get(kind, 1)
        moment = datetime.datetime(year, month, day) + datetime.timedelta(seconds=seconds)
    except ValueError:
        return None
    if kind == "quarter" and quarterly:  # in the index's own fiscal year
        return pd.Period(year=year, quarter=part, freq=index.freq)
    unit = {"year": "Y", "half": "2Q", "quarter": "Q", "month": "M"}.get(kind, "D")
    return pd.Period(moment, "s" if seconds else unit)


def row_label(label: Any) -> str:
    """A row's label as text: its date, after its unit in a panel."""
    return " ".join(map(date_label, label)) if isinstance(label, tuple) else date_label(label)
