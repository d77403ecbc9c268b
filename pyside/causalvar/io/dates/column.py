"""A whole column of dates: what one cell leaves open, the others may settle."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.io.dates.cell import Spelling, spelling
from causalvar.io.dates.frequency import (
    coverage,
    is_intraday,
    periods,
    weeks_from_new_year,
    with_frequency,
)
from causalvar.io.dates.naming import PART_NAMES, bare
from causalvar.io.dates.stamps import from_stamps
from causalvar.io.dates.wording import lone_parts

FREQUENCIES = {"annual": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12}
# A reading of doubtful dates is possible if it fills this much of its own calendar.
_POSSIBLE = 0.6
_LAST_SHORT_YEAR = 2049
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?")
_OFFSET = re.compile(r"([+-]\d\d:?\d\d)$")


def parse_dates(
    texts: Sequence[str],
    *,
    dayfirst: bool | None = None,
    frequency: str | None = None,
    notes: list[str] | None = None,
    origin: str | None = None,
) -> pd.Index | None:
    """Dates for the texts, as periods if they follow a calendar; None unless all are dates."""
    if not len(texts):
        return None
    if origin is not None and (values := _floats(texts)) is not None:
        return from_stamps(values, origin, notes)
    if _ISO.fullmatch(texts[0]) and len(set(map(len, texts))) == 1:
        try:
            return with_frequency(pd.to_datetime([*map(str, texts)], format="ISO8601"), notes)
        except ValueError:
            pass
    spelled: list[Spelling] = []
    for text in texts:
        if (found := spelling(text)) is None:
            return _numeric(texts, notes, spelled=False)
        spelled.append(found)
    kinds = {each.kind for each in spelled}
    if "number" in kinds:
        return _numeric(texts, notes)
    year, part, day, seconds = (np.array([each[i] for each in spelled]) for i in range(1, 5))
    if (short := year < 100).any() and notes is not None:
        notes.append(f"The years have two digits; the last was taken to be {_last_year(year)}.")
    if "either" in kinds and kinds <= {"either", "day"}:
        unsure = np.array([each.kind == "either" for each in spelled])
        return _settle_order(texts, (year, part, day, seconds), unsure, dayfirst, notes)
    year = _with_century(year) if short.any() else year
    if kinds == {"day"}:
        return _across_clock_changes(_from_days(year, part, day, seconds, notes), texts)
    if "year" in kinds and kinds <= {"year", "part"}:
        fiscal = np.array([each.kind == "year" for each in spelled]) | (part == (year + 1) % 100)
        return from_parts(year, 1, 1) if fiscal.all() else None
    if kinds == {"week"}:
        return _from_weeks(year, part)
    if kinds == {"part"}:
        per_year = FREQUENCIES.get(frequency or "") or _parts_per_year(year, part, texts[0])
        return from_parts(year, part, per_year if part.max() <= per_year else 12)
    for kind, per_year in (("half", 2), ("quarter", 4), ("month", 12)):
        if kinds <= {kind, "part"}:
            return from_parts(year, part, per_year)
    if kinds <= {"month", "part", "day"}:
        return from_parts(year, part, 12)
    return None


def from_parts(year: Array, part: Array | int, per_year: int) -> pd.PeriodIndex | None:
    """Periods from years and the numbers, from 1, of their halves, quarters or months."""
    if np.min(part) < 1 or np.max(part) > per_year:
        return None
    ordinals = (year - 1970) * per_year + part - 1
    _refuse_fiscal(ordinals, per_year)
    if per_year == 2:
        return periods(2 * ordinals, "Q")
    return periods(ordinals, {1: "Y", 4: "Q", 12: "M"}[per_year])


def _refuse_fiscal(ordinals: Array, per_year: int) -> None:
    """April to March under one year must not be sorted into January to December."""
    steps = np.diff(ordinals)
    for way in (1, -1) if per_year > 2 and len(steps) > per_year else ():
        slips = (steps - way) / per_year
        if set(slips) == {-1, 0, 1} and np.abs(slips.cumsum()).max() == 1:
            raise DataError(
                "the months or quarters follow one another, but the year does not change with "
                "January, as in fiscal years. Give calendar years, or read the rows in their own "
                "order with date='none'."
            )


def from_columns(
    year: Sequence[str], part: Sequence[str], name: str, day: Sequence[str] | None = None
) -> pd.Index | None:
    """Dates from separate columns; ``name`` is that of the quarters or months."""
    years, per_year = _whole_numbers(year), PART_NAMES.get(bare(name))
    if years is None or not 1000 <= years.min() <= years.max() < 3000:
        return None
    if (parts := _whole_numbers(part)) is None:
        named = lone_parts(part)
        if not all(text in named for text in part):
            return None
        parts = np.array([int(named[text][1:]) for text in part])
        per_year = {"H": 2, "Q": 4, "M": 12, "W": 52}[named[part[0]][0]]
    if day is not None:
        days = _whole_numbers(day)
        return None if days is None else _from_days(years, parts, days, np.zeros(len(days)))
    highest = parts.max()
    if not per_year:
        halves = highest == 2 and np.ptp(years) > 0
        per_year = 2 if halves else 4 if highest <= 4 else 52 if highest in (52, 53) else 12
    return _from_weeks(years, parts) if per_year == 52 else from_parts(years, parts, per_year)


def _whole_numbers(texts: Sequence[str]) -> Array | None:
    """Numbers for ``3``, ``3.0``, and for ``2008年``, a year with a word."""
    known = {}
    for text in set(texts):
        digits = re.fullmatch(r"([0-9]{1,4})(?:\.0+|日)?|\D*([12][0-9]{3})\D*", text.strip())
        if digits is None:
            return None
        known[text] = int(digits[1] or digits[2])
    return np.array([known[text] for text in texts]) if known else None


def _with_century(year: Array) -> Array:
    running = np.unwrap(year % 100, period=100).astype(np.int64)
    return np.where(year < 100, running + (_LAST_SHORT_YEAR - running.max()) // 100 * 100, year)


def _last_year(year: Array) -> int:
    return int(_with_century(year).max())


def _parts_per_year(year: Array, part: Array, example: str) -> int:
    highest = part.max()
    if highest > 4 or np.ptp(part) == 0:
        return 12
    if np.ptp(year) > 0:
        return 2 if highest == 2 else 4
    if "-" in example:
        return 12
    raise DataError(
        f"dates such as '{example}' may be quarters or months. "
        "Say which with frequency='quarterly' or frequency='monthly'."
    )


def _from_days(
    year: Array, month: Array, day: Array, seconds: Array, notes: list[str] | None = None
) -> pd.Index | None:
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    if month.min() < 1 or month.max() > 12 or (days.astype("datetime64[M]") != months).any():
        return None
    clock = np.round(seconds * 1e6).astype("timedelta64[us]")
    return with_frequency(pd.DatetimeIndex(days + clock), notes)


def _across_clock_changes(dates: pd.Index | None, texts: Sequence[str]) -> pd.Index | None:
    """Hours whose offset changes are read by the first offset, so that none repeats or skips."""
    if dates is None or not is_intraday(dates):
        return dates
    offsets = pd.Series(list(texts), dtype=object).str.extract(_OFFSET)[0].bfill().ffill()
    if offsets.nunique() < 2:
        return dates
    ahead = offsets.map({x: pd.Timestamp(f"2000-01-01 00:00{x}").utcoffset() for x in set(offsets)})
    instants = (dates - pd.TimedeltaIndex(ahead)).tz_localize("UTC")
    return instants.tz_convert(datetime.timezone(ahead[dates.argmin()]))


def _from_weeks(year: Array, week: Array) -> pd.Index | None:
    """ISO's weeks, unless the years' lengths show that each starts its own on 1 January."""
    if week.min() < 1 or week.max() > 53:
        return None
    own = weeks_from_new_year(year, week)
    try:
        ends = [datetime.date.fromisocalendar(y, w, 7) for y, w in zip(year, week, strict=True)]
    except ValueError:
        return own
    days = np.array(ends, dtype="datetime64[D]")
    iso_skips, own_skips = (
        np.count_nonzero(np.diff(np.unique(each)) > np.timedelta64(10, "D"))
        for each in (days, own.to_numpy())
    )
    iso = with_frequency(pd.DatetimeIndex(days.astype("datetime64[s]")))
    return own if own_skips < iso_skips else iso


def _settle_order(
    texts: Sequence[str],
    fields: tuple[Array, ...],
    unsure: Array,
    dayfirst: bool | None,
    notes: list[str] | None,
) -> pd.Index | None:
    """Read ``01/02/2024`` every way, and keep the one way that gives a calendar."""
    year, first, second, seconds = fields
    swapped = np.where(unsure, second, first), np.where(unsure, first, second)
    readings = []
    if dayfirst is not True:
        readings.append(_from_days(_with_century(year), first, second, seconds, notes))
    if dayfirst is not False:
        readings.append(_from_days(_with_century(year), *swapped, seconds, notes))
    if dayfirst is None and year.max() < 100:
        readings.append(_from_days(_with_century(first), second, year, seconds))
    valid = [reading for reading in readings if reading is not None]
    if not valid:
        if dayfirst is None and not ((first > 12).any() and (second[unsure] > 12).any()):
            return None
        wrong = unsure & ((second if dayfirst in (True, None) else first) > 12)
        example = texts[int(wrong.argmax())]
        if dayfirst is None:
            other = texts[int((first > 12).argmax())]
            raise DataError(f"'{other}' has the day first and '{example}' the month. Mend one.")
        raise DataError(f"'{example}' is not a date with dayfirst={dayfirst}.")
    possible = [reading for reading in valid if coverage(reading) > _POSSIBLE] or valid
    if all(reading.equals(possible[0]) for reading in possible):
        return possible[0]
    example = texts[int((unsure & (first != second)).argmax())]
    raise DataError(
        f"the dates are ambiguous: '{example}' may have the day or the month first, and the other "
        "rows do not settle it. Say which with dayfirst=True or dayfirst=False."
    )


def _numeric(
    texts: Sequence[str], notes: list[str] | None, *, spelled: bool = True
) -> pd.Index | None:
    found, values = _from_numbers(texts) if spelled else None, _floats(texts)
    own: list[str] = []
    stamps = None if values is None else from_stamps(values, None, own)
    if stamps is None or (found is not None and coverage(found) >= min(coverage(stamps), 0.9)):
        return found
    if notes is not None:
        notes += own
    return stamps


def _floats(texts: Sequence[str]) -> Array | None:
    try:
        values = np.array([float(text.replace(",", ".")) for text in texts])
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _from_numbers(texts: Sequence[str]) -> pd.Index | None:
    """Dates that are also numbers: 1959, 1959.1, 1959.01, 1959.25, 19591, 195901, 19590131."""
    values = _floats(texts)
    if values is None or values.min() < 1000 or values.max() >= 3e7:
        return None
    whole = values.astype(np.int64)
    fraction = values - whole
    if not fraction.any():
        if whole.min() >= 1e7:
            return _from_days(whole // 10_000, whole // 100 % 100, whole % 100, fraction)
        for base, per_year in ((1, 1), (10, 4), (100, 12)):
            if 1000 * base <= whole.min() and whole.max() < 3000 * base:
                year, part = whole // base, whole % base if base > 1 else np.ones_like(whole)
                if base == 100 and part.max() in (52, 53):
                    return _from_weeks(year, part)
                quarters = base == 100 and part.max() == 4 and np.ptp(year) > 0
                return from_parts(year, part, 4 if quarters else per_year)
        return None
    if whole.max() >= 3000:
        return None
    readings = []
    if all(re.fullmatch(r"\d{4}[.,]\d\d?", text) for text in texts):
        written = np.array([int(text[5:]) for text in texts])
        readings += [from_parts(whole, written, per_year) for per_year in (4, 12)]
    if np.allclose(100 * fraction, np.round(100 * fraction), rtol=0, atol=1e-6):
        readings.append(from_parts(whole, np.round(100 * fraction).astype(np.int64), 12))
    for middle in (0.0, 0.5):  # R dates a month by its start, some agencies by its middle
        months = 12 * fraction - middle
        if np.abs(months - np.round(months)).max() < 0.07:
            readings.append(from_parts(whole, np.round(months).astype(np.int64) + 1, 12))
    return max((each for each in readings if each is not None), key=coverage, default=None)
