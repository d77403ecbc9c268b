"""The dates of a table from a file, which may need the user's choice or hide among numbers."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted, listed
from causalvar.io import numbers
from causalvar.io.dates import column as date_column
from causalvar.io.dates.cell import spelling
from causalvar.io.dates.finder import DateFinder, as_texts, spells_dates
from causalvar.io.dates.frequency import coverage
from causalvar.io.dates.labels import period_unit
from causalvar.io.dates.naming import is_date_name
from causalvar.io.files.options import Options
from causalvar.io.files.raw_table import RawTable
from causalvar.io.names import match_columns

# Days or seconds from some origin.
_SERIAL = re.compile(r"[1-9][0-9]{4,18}(?:\.[05])?")
_FREQUENCY_OF_KIND = {
    "year": "annual",
    "half": "half-yearly",
    "quarter": "quarterly",
    "month": "monthly",
    "part": "monthly",
}
_FREQUENCY_OF_UNIT = {
    "years": "annual",
    "half-years": "half-yearly",
    "quarters": "quarterly",
    "months": "monthly",
    "weeks": "weekly",
    "days": "daily",
    "trading days": "daily",
}
FREQUENCIES = tuple(dict.fromkeys(_FREQUENCY_OF_UNIT.values()))


def frequency_of(dates: pd.Index | None) -> str | None:
    """The dates' frequency, as ``frequency=`` names it."""
    return None if dates is None else _FREQUENCY_OF_UNIT.get(period_unit(dates))


def take_dates(table: RawTable, options: Options) -> pd.Index | None:
    """The table's dates. The columns that held them are removed from it."""
    if table.dates is not None and options.date is None:
        return table.dates
    if options.date == []:
        return None
    _keep_one_frequency(table, options.frequency)
    _drop_annual_means(table)
    # A column without a name goes by its place.
    keys = [name or f"#{place + 1}" for place, name in enumerate(table.names)]
    columns = dict(reversed(list(zip(keys, table.columns, strict=True))))
    columns = {key: columns[key] for key in keys}
    finder = DateFinder(
        table.place, table.notes, options.dayfirst, options.frequency, options.origin
    )
    if options.date is None:
        dates, used = finder.among(columns)
        if dates is None or (frequency_of(dates) == "annual" and not dates.is_unique):
            dates, used = _by_content(finder, columns) or (dates, used)
    else:
        used = match_columns(options.date, list(columns), "date")
        chosen = {name: columns[name] for name in used}
        dates = finder.joined(chosen) if len(used) > 1 else finder.of(chosen[used[0]], used[0])
        if dates is None:
            example = " ".join(as_texts(column.iloc[:1])[0] for column in chosen.values())
            raise DataError(
                f"date: the values of {listed(used)}, such as '{example}', are not dates."
            )
    kept = [place for place, key in enumerate(keys) if key not in used]
    table.names = [table.names[place] for place in kept]
    table.columns = [table.columns[place] for place in kept]
    return dates


def _by_content(
    finder: DateFinder, columns: dict[str, pd.Series]
) -> tuple[pd.Index, list[str]] | None:
    """Dates in columns of any name, if they fill a calendar."""
    noted = len(finder.notes)
    for used in _likely_dates(columns):
        del finder.notes[noted:]
        if len(used) == 1:
            dates = finder.of(columns[used[0]], used[0])
        else:
            dates = finder.joined({name: columns[name] for name in used})
        if dates is None or len(dates) < 3 or coverage(dates) < 0.9:
            continue
        if not dates.is_unique and not _is_stacked(dates):
            continue
        ordered = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
        if (ordered or len(dates) >= 20) and frequency_of(dates):
            if not (used[0].startswith("#") or all(map(is_date_name, used))):
                finder.notes.append(
                    f"Taken as the dates: {listed(used)}. If wrongly, give date='none'."
                )
            return dates, used
    del finder.notes[noted:]
    return None


def _is_stacked(dates: pd.Index) -> bool:
    """Whether dates that repeat do so as in a long table, and not as years beside their months."""
    steps, counts = np.diff(dates.asi8), dates.value_counts()
    if len(counts) < 8 or not isinstance(dates, pd.PeriodIndex):
        return False
    in_copies = np.mean(np.abs(steps) == dates.freq.n) > 0.85
    return bool(in_copies or (frequency_of(dates) != "annual" and not np.ptp(counts)))


def _likely_dates(columns: dict[str, pd.Series]) -> Iterator[list[str]]:
    """The first column and the last ones, if they start like dates: alone, and with a neighbour."""
    names = list(columns)
    names = [name for name in names[:50] if any(as_texts(columns[name].iloc[:50]))] + names[50:]
    for place in sorted({0, 1, len(names) - 2, len(names) - 1} & set(range(len(names)))):
        texts = as_texts(columns[names[place]].iloc[:200])
        # Further in, a number is a value unless many rows show otherwise.
        if place and (len(texts) < 12 or not all(map(numbers.is_number, filter(None, texts)))):
            continue
        if spelling(texts[0]) or _SERIAL.fullmatch(texts[0]):
            yield [names[place]]
            others = (other for other in (place + 1, place - 1) if 0 <= other < len(names))
            yield from ([names[place], names[other]] for other in others)


def _drop_annual_means(table: RawTable) -> None:
    """The Bureau of Labor Statistics numbers a year's mean as its month 13 or quarter 5."""
    for name, column in zip(table.names, table.columns, strict=True):
        if name.lower() == "period" and (means := column.isin(["M13", "Q05"]).to_numpy()).any():
            table.notes.append(f"Skipped as annual means: {counted(int(means.sum()), 'row')}.")
            table.keep_rows(~means)
            return


def _keep_one_frequency(table: RawTable, wanted: str | None) -> None:
    """Statistical offices put years, quarters and months under one another."""
    spelled_out = [each for each in table.columns if each.dtype == object and spells_dates(each)]
    column = max(spelled_out, key=pd.Series.nunique, default=None)
    if column is None or len(column) > 50_000:
        return
    spelled = [spelling(text) for text in as_texts(column)]
    kinds = [found.kind if found else "" for found in spelled]
    if "part" in kinds and "month" not in kinds and not {"year", "quarter"} & set(kinds):
        return
    frequencies = np.array([_FREQUENCY_OF_KIND.get(kind, "") for kind in kinds])
    found = list(dict.fromkeys(frequencies.tolist()))
    if len(found) < 2 or "" in found or min((frequencies == each).sum() for each in found) < 2:
        return
    if date_column.parse_dates(as_texts(column), frequency="monthly") is not None:
        return
    if wanted not in found:
        parts = []
        for each in found:
            own = column[frequencies == each]
            parts.append(f"{each} ({counted(len(own), 'row')}, {own.iloc[0]} to {own.iloc[-1]})")
        raise DataError(
            f"it holds {len(found)} frequencies: {listed(parts, quote=False)}. Pick one with "
            f"{listed((f'frequency={each!r}' for each in found), 'or', quote=False)}."
        )
    table.keep_rows(frequencies == wanted)
