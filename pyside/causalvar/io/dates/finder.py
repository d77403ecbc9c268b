"""Which columns of a table hold its dates."""

import datetime
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, listed
from causalvar.io import numbers
from causalvar.io.dates import column as date_column
from causalvar.io.dates import naming
from causalvar.io.dates.cell import fold, part_of_year, spelling
from causalvar.io.dates.frequency import coverage, with_frequency
from causalvar.io.dates.wording import lone_parts, plain_dates

_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")
_YEAR_SIGN = re.compile(r"\d\d|年")
_MOST_WORDED, _SAMPLE = 30, 1000
_OF_RELEASE = re.compile("update|release|vintage|realtime|publi", re.IGNORECASE)


def as_texts(values: pd.Series | pd.Index) -> list[str]:
    """Cells as a file would spell them; a missing one is empty."""
    cells = values.to_numpy(dtype=object, na_value="").tolist()
    return [cell if isinstance(cell, numbers.Stored) else str(cell).strip() for cell in cells]


def without_words(column: pd.Series, words: Collection[str]) -> pd.Series:
    """A column with the usual mark in place of the user's words for a missing value."""
    if not words or column.dtype.kind not in "OU" or holds_dates(column):
        return column
    cells = as_texts(column)
    marked = [numbers.unless_among(text, words) for text in cells]
    is_label = marked == cells or (not any(map(numbers.is_number, cells)) and len(set(marked)) > 1)
    return column if is_label else pd.Series(marked, column.index, dtype=object)


def holds_dates(values: pd.Series | pd.Index) -> bool:
    """Whether values are dates by their type."""
    if isinstance(values.dtype, pd.PeriodDtype) or values.dtype.kind == "M":
        return True
    first = next(iter(values), None) if values.dtype == object else None
    return isinstance(first, datetime.date | pd.Period) and first is not pd.NaT


def spells_dates(values: pd.Series | pd.Index) -> bool:
    """Whether the first or last values are dates that could not be numbers."""
    if values.dtype.kind in "iufb":
        return False
    ends = values.take(np.unique(np.r_[:3, -3:0] % len(values))) if len(values) else values
    spelled = [text for text in as_texts(ends) if spelling(text) and not numbers.is_number(text)]
    return holds_dates(values) or len(spelled) > len(ends) / 3


def are_codes(texts: Iterable[str]) -> bool:
    """Whether keys such as ``13-2001`` only look like dates: many of their shape are none."""
    cells = {text: spelling(text) is not None for text in texts if re.fullmatch(r"\d+\W\d+", text)}
    return any(cells.values()) and len(cells) - sum(cells.values()) > max(2, len(cells) / 50)


def _rank_of_part(word: str) -> tuple[bool, int]:
    """Months before quarters, and weeks last: beside a month, they may count within it."""
    return len(word) == 1, {12: 0, 4: 1, 0: 2, 52: 3}[naming.PART_NAMES[word]]


def _fills_calendar(dates: pd.Index) -> bool:
    return dates.is_unique and (dates.dtype.kind == "M" or coverage(dates) > 0.9)


def _holds_words(values: pd.Series | pd.Index) -> bool:
    if values.dtype.kind not in "OU":
        return False
    first = as_texts(values[:3])
    return not all(numbers.is_number(text) or numbers.is_missing(text) for text in first)


def _names_parts(column: pd.Series) -> bool:
    """Whether words name months or quarters, and are no ids such as ``M1`` and ``M2``."""
    if column.nunique() not in (4, 12):
        return False
    parts = set(lone_parts(as_texts(column)).values())
    return len(parts) == {"Q": 4, "M": 12}.get(min(parts, default=" ")[0]) and any(
        part_of_year(fold(text)) or not re.search(r"\d", text) for text in as_texts(column[:1])
    )


@dataclass
class DateFinder:
    """The search for dates, with what the user has said about them.

    ``place`` words a row for a message, and ``notes`` collects what was assumed.
    """

    place: Callable[[int], str]
    notes: list[str]
    dayfirst: bool | None = None
    frequency: str | None = None
    origin: str | None = None

    def among(self, columns: dict[str, pd.Series]) -> tuple[pd.Index | None, list[str]]:
        """The dates that one column holds, or a few together, and those columns' names.

        The first that never repeat are taken. In a long table, where all do, the finest are: the
        others may be those of a release or an update.
        """
        start = len(self.notes)
        found: list[tuple[pd.Index, list[str], list[str]]] = []
        try:
            for dates, used in self._candidates(columns):
                if dates is not None:
                    found.append((dates, used, self.notes[start:]))
                del self.notes[start:]
                if dates is not None and dates.is_unique:
                    break
        except DataError:
            if not found:
                raise
        if not found:
            return None, []
        dates, used, self.notes[start:] = max(found, key=lambda each: each[0].nunique())
        return dates, used

    def _candidates(
        self, columns: dict[str, pd.Series]
    ) -> Iterator[tuple[pd.Index | None, list[str]]]:
        named = {naming.bare(name): name for name in columns}
        parts = sorted(naming.PART_NAMES, key=_rank_of_part)
        year, part, day = (
            next((named[word] for word in words if word in named), None)
            for words in (sorted(naming.YEAR_NAMES), parts, sorted(naming.DAY_NAMES))
        )
        spelled = {name: each for name, each in columns.items() if spells_dates(each)}
        # When the table was made or updated is looked at last.
        fixed = [
            name
            for name, each in spelled.items()
            if each.nunique() == 1 < len(each) or _OF_RELEASE.search(name)
        ]
        for name in (name for name in spelled if name not in fixed):
            yield self._with_clock(columns, name, named.get("time"))
        if year and part:
            used = [year, part, day] if day else [year, part]
            yield self.joined({name: columns[name] for name in used}), used
        words = [name for name, each in columns.items() if _holds_words(each)][:_MOST_WORDED]
        for name in (name for name in words if name not in spelled):
            dates = self._worded(columns[name])
            if dates is not None and coverage(dates) > 0.6:
                yield dates.rename(name), [name]
            elif year and name != year and not part and _names_parts(columns[name]):
                yield self.joined({year: columns[year], name: columns[name]}), [year, name]
        for name in sorted(filter(naming.is_time_name, columns), key=lambda name: name == year):
            if name not in spelled and name != "t":
                yield self._numbered(columns[name], name), [name]
        for name in fixed:
            yield self._with_clock(columns, name, named.get("time"))

    def _with_clock(
        self, columns: dict[str, pd.Series], name: str, clock: str | None
    ) -> tuple[pd.Index | None, list[str]]:
        if clock and _CLOCK.fullmatch(str(columns[clock].iloc[0])):
            return self.joined({name: columns[name], clock: columns[clock]}), [name, clock]
        return self.of(columns[name], name), [name]

    def _numbered(self, column: pd.Series, name: str) -> pd.Index | None:
        """Dates that could be numbers, under a name that speaks of time."""
        dates = self.of(column, name)
        if not naming.is_date_name(name):
            return dates if dates is not None and _fills_calendar(dates) else None
        if dates is None:
            self._refuse_slip(as_texts(column), name)
            return None
        one_way = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
        return dates if one_way or coverage(dates) > 0.6 or dates.dtype.kind == "M" else None

    def _worded(self, values: pd.Series | pd.Index) -> pd.Index | None:
        """Dates in a language or a wording that no single cell explains."""
        if values.dtype.kind not in "OU" or all(map(numbers.is_number, as_texts(values[:3]))):
            return None
        if not any(_YEAR_SIGN.search(text) for text in as_texts(values[:60])):
            return None
        if len(values) > _SAMPLE and plain_dates(as_texts(values[:_SAMPLE])) is None:
            return None
        plain = plain_dates(as_texts(values))
        return None if plain is None else self._parse(plain)

    def joined(self, columns: dict[str, pd.Series]) -> pd.Index | None:
        """Dates from a year, a quarter or month and perhaps a day; or from a day and a time."""
        texts = [as_texts(column) for column in columns.values()]
        if texts[1] and _CLOCK.fullmatch(texts[1][0]):
            both = [
                f"{day[:-9] if day.endswith(' 00:00:00') else day} {time}"
                for day, time in zip(*texts[:2], strict=True)
            ]
            return self.of(pd.Series(both), "date")
        years = texts[0]
        for row in range(1, len(years)):  # a year is often written only beside its first quarter
            years[row] = years[row] or years[row - 1]
        dates = date_column.from_columns(years, texts[1], list(columns)[1], *texts[2:3])
        return None if dates is None else dates.rename("date")

    def of(self, values: pd.Series | pd.Index, name: str) -> pd.Index | None:
        """One column as dates; None if it holds none, and an error if only some are."""
        if isinstance(values.dtype, pd.PeriodDtype) or values.dtype.kind == "M":
            labels = pd.Index(values)
            if labels.hasnans:
                raise DataError(f"{self.place(int(labels.isna().argmax()))} has no date.")
            if labels.dtype.name == "period[B]":
                return pd.DatetimeIndex(labels.astype(str), name=name or None)
            dates = with_frequency(labels, self.notes) if labels.dtype.kind == "M" else labels
            return dates.rename(name or None)
        texts = as_texts(values)
        dates = self._parse(texts)
        dates = self._worded(values) if dates is None else dates
        if dates is None and spells_dates(values) and not are_codes(texts):
            raise self._fault(texts, name)
        return None if dates is None else dates.rename(name or None)

    def _refuse_slip(self, texts: list[str], name: str) -> None:
        """One slip among dates written as numbers must not turn them into a variable."""
        half = len(texts) // 2
        for part in (texts[:half], texts[half:]) if half > 2 else ():
            dates = date_column.parse_dates(part, frequency="monthly", dayfirst=self.dayfirst)
            if dates is not None and coverage(dates) > 0.9:
                raise self._fault(texts, name)

    def _parse(self, texts: list[str]) -> pd.Index | None:
        return date_column.parse_dates(
            texts,
            dayfirst=self.dayfirst,
            frequency=self.frequency,
            notes=self.notes,
            origin=self.origin,
        )

    def _fault(self, texts: list[str], name: str) -> DataError:
        """Name the first cell after which the dates no longer parse."""
        good, bad = 0, len(texts)
        while bad - good > 1:
            middle = (good + bad) // 2
            try:
                parses = date_column.parse_dates(texts[:middle], dayfirst=self.dayfirst) is not None
            except DataError:  # the first few alone may be ambiguous
                parses = True
            good, bad = (middle, bad) if parses else (good, middle)
        if not texts[good]:
            return DataError(f"{self.place(good)} has no date.")
        where = f"column {listed([name])}" if name else "the dates"
        return DataError(
            f"'{texts[good][:60]}' in {self.place(good)} is not a date like the others in {where}. "
            "Mend or remove that row."
        )
