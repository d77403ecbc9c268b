"""The numbers of a table from a file: which columns hold them, and by which decimal mark."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, abridged, listed
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.io import numbers
from causalvar.io.dates.cell import spelling
from causalvar.io.dates.counts import counts_time
from causalvar.io.dates.finder import as_texts, holds_dates
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.dates.naming import PART_NAMES, YEAR_NAMES, bare, is_time_name
from causalvar.io.files.options import NoTableError, Options
from causalvar.io.files.raw_table import RawTable
from causalvar.io.names import match_columns

_COUNTERS = {
    "",
    "t",
    "n",
    "x",
    "id",
    "no",
    "nr",
    "row",
    "index",
    "unnamed0",
    "observation",
    "rownames",
}
# With fewer numbers than this share, a column is one of text.
_FEW_NUMBERS = 0.2
_NUMBER_WITH_WORD = re.compile(r"[-+]?[0-9][0-9.,]* ?[^\W\d]+\.?")
_PLAIN_CELLS = re.compile(r"[-+0-9.,]*")


def is_text(column: pd.Series) -> bool:
    """Whether a column holds words or dates, rather than numbers with a slip among them."""
    if column.dtype.kind in "iufb":
        return False
    step = max(len(column) // 500, 1)
    cells = [text for text in as_texts(column.iloc[::step]) if not numbers.is_missing(text)]
    like_numbers = sum(
        numbers.is_number(numbers.split_flag(text)[0])
        or bool(len(text) > 4 and _NUMBER_WITH_WORD.fullmatch(text) and not spelling(text))
        for text in cells
    )
    return holds_dates(column) or like_numbers < _FEW_NUMBERS * len(cells)


def is_counter_name(name: str) -> bool:
    """Whether a first column of this name may only number the rows."""
    return bare(name) in _COUNTERS - {"x"} or name == "X" or is_time_name(name)


def number_columns(table: RawTable, dates: pd.Index | None, options: Options) -> dict[str, Array]:
    """The chosen columns as numbers; by default all that have a name and hold numbers."""
    places = _chosen(table, dates, options.columns)
    names = [table.names[place] for place in places]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise DataError(f"two columns are named {listed(twice[:5])}. Rename one.")
    texts = {
        place: as_texts(column)
        for place, column in enumerate(table.columns)
        if column.dtype.kind not in "iufb" and (place in places or not is_text(column))
    }
    _drop_flags(table, texts, places)
    marks = {place: numbers.decimal_marks(cells) for place, cells in texts.items()}
    in_file = {mark for found in marks.values() for mark in found} - {"?"}
    result = {}
    for place, name in zip(places, names, strict=True):
        if place not in texts:
            result[name] = table.columns[place].to_numpy(dtype=float, na_value=np.nan)
            continue
        candidates = options.decimal or _decimal(marks[place], in_file, table.separator, name)
        readings = [numbers.to_numbers(texts[place], mark) for mark in candidates]
        result[name], wrong = min(readings, key=lambda reading: len(reading[1]))
        if 0 < "".join(texts[place]).count("%") < np.count_nonzero(np.nan_to_num(result[name])):
            table.notes.append(
                f"Only some cells of '{name}' have a percent sign; 5% was read as 5."
            )
        if wrong:
            row = wrong[0]
            where = table.place(row)
            where = where if dates is None else f"{date_label(dates[row])} ({where})"
            raise DataError(
                f"column '{name}' has '{texts[place][row][:60]}' in {where}, which is not a "
                f"number. Mend that cell, give missing={texts[place][row][:60]!r} if there is no "
                "value, or leave the column out."
            )
    return result


def _drop_flags(table: RawTable, texts: dict[int, list[str]], places: list[int]) -> None:
    flags: Counter[str] = Counter()
    names = []
    for place, cells in texts.items():
        if _PLAIN_CELLS.fullmatch("".join(cells)):
            continue
        pairs = [numbers.split_flag(cell) for cell in cells]
        texts[place] = [value for value, _ in pairs]
        if place in places and (own := [flag for _, flag in pairs if flag]):
            flags.update(own)
            names.append(f"'{table.names[place]}'")
    if flags:
        shown = abridged([f"'{flag}' ({count:,})" for flag, count in flags.most_common()], "flag")
        table.notes.append(
            f"Values of {abridged(names, 'column')} carry flags, which were dropped: {shown}."
        )


def _decimal(own: dict[str, str], in_file: set[str], separator: str | None, name: str) -> str:
    """The decimal marks to try: by the column's own cells, else by the rest of the file."""
    if settled := "".join(mark for mark in ".," if mark in own):
        return settled
    if "?" not in own:
        return "."
    if len(in_file) == 1:
        return next(iter(in_file))
    if "," not in own["?"] and separator != ";" and not in_file:
        return "."
    raise DataError(
        f"'{own['?']}' in column '{name}' is ambiguous: its mark may be a decimal mark or a "
        "thousands separator, and no other number settles it. Say which with decimal='.' or "
        "decimal=','."
    )


def _chosen(table: RawTable, dates: pd.Index | None, wanted: list[str] | None) -> list[int]:
    if wanted is not None:
        known = list(dict.fromkeys(filter(None, table.names)))
        return [
            place
            for name in match_columns(wanted, known, "columns")
            for place, each in enumerate(table.names)
            if each == name
        ]
    places: list[int] = []
    left_out: dict[str, list[str]] = {}
    for place, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        if not name and not any(as_texts(column)):
            continue
        if reason := _why_not(name, column, dates, first=not places):
            if name or reason != "only numbering the rows":
                start = "" if name else next(filter(None, as_texts(column)))[:20]
                shown = f"'{name}'" if name else f"a column that starts '{start}'"
                left_out.setdefault(reason, []).append(shown)
        else:
            places.append(place)
    table.notes += [
        Note(f"Left out, as {reason}: {listed(names, quote=False)}.", "left_out")
        for reason, names in left_out.items()
    ]
    if not places:
        raise NoTableError(f"there is no named column of numbers. {' '.join(table.notes)}".strip())
    return places


def _why_not(name: str, column: pd.Series, dates: pd.Index | None, *, first: bool) -> str | None:
    if is_text(column):
        return "text"
    word = bare(name)
    may_count = first and is_counter_name(name)
    if may_count or word in YEAR_NAMES or word in PART_NAMES:
        values = numbers.to_numbers(as_texts(column), ".")[0]
        steps = np.diff(values)
        if may_count and len(steps) and ((steps == 1).all() or (not name and (steps >= 1).all())):
            return "only numbering the rows"
        is_run = is_time_name(name) or set(np.diff(np.unique(values))) == {1}
        undated = dates is None or not has_dates(dates)
        if may_count and undated and is_run and counts_time("time", values):
            return "only numbering the rows"
        if (
            dates is not None
            and not undated
            and any(
                np.array_equal(values, part) for part in (dates.year, dates.quarter, dates.month)
            )
        ):
            return "part of the date"
    return None if name else "having no name"
