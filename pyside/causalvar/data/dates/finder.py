"""Which columns of a table hold its dates."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, listed
from causalvar.data import numbers
from causalvar.data.dates import column as date_column
from causalvar.data.dates.cell import spelling
from causalvar.data.dates.frequency import coverage, with_frequency

_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")


def as_texts(values: pd.Series | pd.Index) -> list[str]:
    """Cells as a file would spell them; a missing one is empty."""
    cells = values.to_numpy(dtype=object, na_value="").tolist()
    return [cell if isinstance(cell, numbers.Stored) else str(cell).strip() for cell in cells]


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


@dataclass
class DateFinder:
    """The search for dates, with what the user has said about them.

    ``place`` words a row for a message, and ``notes`` collects what was assumed.
    """

    place: Callable[[int], str]
    notes: list[str]
    dayfirst: bool | None = None
    frequency: str | None = None

    def among(self, columns: dict[str, pd.Series]) -> tuple[pd.Index | None, list[str]]:
        """The dates that one column holds, or a few together, and those columns' names."""
        named = {date_column.bare(name): name for name in columns}
        year, part, day = (
            next((named[word] for word in words if word in named), None)
            for words in (
                sorted(date_column.YEAR_NAMES),
                sorted(
                    date_column.PART_NAMES, key=lambda w: (len(w) == 1, -date_column.PART_NAMES[w])
                ),
                sorted(date_column.DAY_NAMES),
            )
        )
        for name, column in columns.items():
            if not spells_dates(column):
                continue
            if (clock := named.get("time")) and _CLOCK.fullmatch(str(columns[clock].iloc[0])):
                return self.joined({name: column, clock: columns[clock]}), [name, clock]
            if (dates := self.of(column, name)) is not None:
                return dates, [name]
        if year and part:
            used = [year, part, day] if day else [year, part]
            if (dates := self.joined({name: columns[name] for name in used})) is not None:
                return dates, used
        for name in sorted(
            filter(date_column.is_date_name, columns), key=lambda name: name == year
        ):
            dates = self.of(columns[name], name)
            if dates is None:
                self._refuse_slip(as_texts(columns[name]), name)
            elif coverage(dates) > 0.6 or dates.is_monotonic_increasing:
                return dates, [name]
        return None, []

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
            dates = with_frequency(labels) if labels.dtype.kind == "M" else labels
            return dates.rename(name or None)
        texts = as_texts(values)
        dates = self._parse(texts)
        if dates is None and spells_dates(values):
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
            texts, dayfirst=self.dayfirst, frequency=self.frequency, notes=self.notes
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
