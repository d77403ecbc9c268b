"""Tables with a row for each date and series, put side by side."""

import dataclasses
import itertools
import re

import numpy as np
import pandas as pd

from causalvar.core.errors import listed
from causalvar.core.notes import Note, notes_without
from causalvar.io.codes import is_id_name
from causalvar.io.dates.finder import as_texts, spells_dates
from causalvar.io.dates.labels import period_unit
from causalvar.io.dates.naming import PART_NAMES, bare, is_time_name
from causalvar.io.files.options import GRID_CELLS, Options, within_file_limit
from causalvar.io.files.raw_table import RawTable
from causalvar.io.files.table_values import is_text, number_columns
from causalvar.io.names import match_columns

_VALUE_NAMES = ("value", "obs_value", "values")
_FLAG_NAME = re.compile(r"flag|status|footnote|symbol", re.IGNORECASE)
_MOST_KEYS = 10


def series_keys(table: RawTable, times: pd.Index) -> list[int]:
    """The fewest columns that tell apart the rows of each date; words before numbers."""
    words, ids = {}, {}
    mostly_repeated = times.nunique() < 0.67 * len(times)
    for place, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        if not 1 < column.nunique() <= len(column) / 2 or bare(name) in PART_NAMES:
            continue
        if is_text(column):
            if mostly_repeated and _is_merged(name, column):
                column = table.columns[place] = column.mask(column == "").ffill()
            words[place] = pd.factorize(column)[0]
        elif mostly_repeated and _holds_ids(name, column, times):
            ids[place] = pd.factorize(column)[0]
    codes = words | ids
    # A flag, or the day of an update, can tell the rows apart by chance.
    places = sorted(
        codes,
        key=lambda p: bool(_FLAG_NAME.search(table.names[p])) or spells_dates(table.columns[p]),
    )
    for count in range(1, min(len(places), 4) + 1):
        for chosen in itertools.combinations(places[:_MOST_KEYS], count):
            if pd.MultiIndex.from_arrays([times, *(codes[place] for place in chosen)]).is_unique:
                return sorted(chosen)
    return list(words) if pd.MultiIndex.from_arrays([times, *words.values()]).is_unique else []


def _is_merged(name: str, column: pd.Series) -> bool:
    """Whether a label is written only in the first of its rows."""
    return column.iloc[0] != "" and (column == "").mean() > 0.5 and not _FLAG_NAME.search(name)


def _holds_ids(name: str, column: pd.Series, times: pd.Index) -> bool:
    texts = set(as_texts(column))
    if name.lower() in _VALUE_NAMES or is_time_name(name):
        return False
    if not all(re.fullmatch(r"\d+(?:\.0)?", text) for text in texts):
        return False
    # Beside years, four or twelve numbers under an unknown name may be quarters or months.
    may_be_parts = period_unit(times) == "years" and len(texts) in (2, 4, 12, 52, 53)
    return is_id_name(name) or (not may_be_parts and len(column) > times.nunique() * len(texts) / 2)


def side_by_side(
    table: RawTable, times: pd.Index, places: list[int], options: Options
) -> pd.DataFrame:
    """A column for each series, and for each of its values if it has several."""
    parts = [[text.removesuffix(".0") for text in as_texts(table.columns[p])] for p in places]
    keys = [" ".join(each) for each in zip(*parts, strict=True)]
    by, series, noted = table.names[places[0]], list(dict.fromkeys(keys)), len(table.notes)
    value = [name for name in table.names if name.lower() in _VALUE_NAMES][:1] or None
    columns = number_columns(table, times, dataclasses.replace(options, columns=value))
    # An id, or a unit's multiplier, says which series a row belongs to and measures nothing.
    long = pd.DataFrame(columns, pd.MultiIndex.from_arrays([times, keys]))
    varies = (long.groupby(level=1).nunique() > 1).any()
    kept = list(long.columns[varies] if varies.any() else long.columns)
    within_file_limit(times.nunique() * len(series) * len(kept), GRID_CELLS, "the table's cells")
    pairs = [(name, key) for key in series for name in kept]
    names = [key if len(kept) == 1 else f"{key} {name}" for name, key in pairs]
    frame = long[kept].unstack()[pairs].set_axis(names, axis=1)
    table.notes[noted:] = notes_without(table.notes[noted:], "left_out")
    note = f"The rows stack {len(series)} series, which were put side by side."
    if len(kept) > 1 and len(places) == 1:
        note = Note(f"{note} If they are a panel's units, give by='{by}'.", "perhaps_a_panel")
    table.notes.append(note)
    if fixed := [name for name in columns if name not in (*kept, by)]:
        table.notes.append(f"Left out, as fixed within each series: {listed(fixed)}.")
    for name, column in zip(table.names, table.columns, strict=True):
        if _FLAG_NAME.search(name) and name != by and is_text(column):
            flags = np.unique([text for text in as_texts(column) if text])
            table.notes.append(f"The flags in '{name}' were not used: {listed(flags[:8])}.")
    if options.columns is not None:
        frame = frame[match_columns(options.columns, names, "columns")]
    if len(places) == 1:  # so that by= can stack them again
        frame.attrs["stacked"] = {"by": by, "names": kept}
    return frame
