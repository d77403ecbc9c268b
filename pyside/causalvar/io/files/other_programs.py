"""The data files of other programs: Stata, Parquet, gretl and JMulTi."""

import io
import re
from calendar import monthrange

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError, library_warnings
from causalvar.io.dates.cell import ROMAN, spelling
from causalvar.io.dates.column import parse_dates
from causalvar.io.dates.regular import regular_index
from causalvar.io.files.delimited import BLANKS, text_grid
from causalvar.io.files.layouts.find_tables import tables_in
from causalvar.io.files.options import COLUMNS, NoTableError, Options, within_file_limit
from causalvar.io.files.raw_table import RawTable, from_frame, text_column

_PARQUET_CELLS = limits.FILE_BYTES // 4
_COMMENT = re.compile(r"\s*/\*.*?\*/", re.DOTALL)
_START = re.compile(r"\s*<\s*(\d[^<>\n]{0,30}?)\s*>")
_YEAR_AND_PART = re.compile(r"(\d{1,4})\s*(?:([QMHSW.:/-]|\s)\s*(\d\d?|[IV]+))?", re.IGNORECASE)
_DAYS_A_WEEK = re.compile(r"(.+?)\s*(?:\(([1-7])\)|\s([1-7]))?")


def stata_table(content: bytes) -> RawTable:
    """A ``.dta`` file. Labelled values stay numbers."""
    with library_warnings("ignore"):  # of encodings, and of leap seconds in %tC
        return from_frame(pd.read_stata(io.BytesIO(content), convert_categoricals=False))


def parquet_table(content: bytes) -> RawTable:
    """A Parquet file, with its index, if it has one, as the first columns."""
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    rows, width = file.metadata.num_rows, file.metadata.num_columns
    within_file_limit(rows, limits.ROWS, "the file's rows")
    within_file_limit(rows * width, _PARQUET_CELLS, "the file's cells")
    frame = file.read().to_pandas()
    if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
        return from_frame(frame)
    names = [name or "" for name in frame.index.names]
    return from_frame(frame.reset_index(names=names, allow_duplicates=True))


def gretl_table(content: bytes) -> RawTable:
    """A ``.gdt`` file: XML, with the first date and the frequency as attributes."""
    from defusedxml import ElementTree

    root = ElementTree.fromstring(content)
    names = [each.get("name", "") for each in root.iterfind("variables/variable")]
    observations = root.findall("observations/obs")
    within_file_limit(len(names), COLUMNS, "the file's columns")
    rows = [(each.text or "").split() for each in observations]
    if not rows:
        raise NoTableError("it has no observations. Save it in gretl as .gdt, not .gdtb.")
    for place, row in enumerate(rows, 1):
        if len(row) != len(names):
            raise DataError(f"observation {place} has {len(row)} values for {len(names)} names.")
    if "stacked" in root.get("type", ""):
        raise DataError("it holds a panel. Save the series of one unit.")
    columns = [text_column(list(column)) for column in zip(*rows, strict=True)]
    table = RawTable(names, columns, 1 + np.arange(len(rows)), "observation")
    if "time-series" in root.get("type", ""):
        labels = [each.get("label", "") for each in observations]
        start, frequency = root.get("startobs", ""), int(root.get("frequency", "1"))
        if frequency in (5, 6, 7, 52):
            table.dates = parse_dates(labels if all(labels) else _days(start, frequency, len(rows)))
        elif first := re.fullmatch(r"(\d{4})(?:[:.](\d+))?", start):
            table.dates = _counted_dates(int(first[1]), int(first[2] or 1), frequency, len(rows))
    return table


def _days(start: str, frequency: int, count: int) -> list[str]:
    if not re.fullmatch(r"\d{4}[-/]\d\d[-/]\d\d", start):
        return []
    first, steps = np.datetime64(start.replace("/", "-")), np.arange(count)
    if frequency == 52:
        return list((first + (7 * steps).astype("timedelta64[D]")).astype(str))
    week = [day < frequency for day in range(7)]
    return list(np.busday_offset(first, steps, "forward", week).astype(str))


def _counted_dates(year: int, part: int, per_year: int, count: int) -> pd.Index | None:
    if per_year not in (1, 2, 3, 4, 6, 12, 52) or year < 1000:
        return None
    if not 1 <= part <= per_year:
        raise DataError(f"its first date is in period {part} of a year that has {per_year}.")
    return regular_index(year + (part - 1) / per_year, per_year, count)


def is_jmulti(text: str) -> bool:
    """Whether text opens with JMulTi's comment or its first date, such as ``<1960 Q1>``."""
    return bool(_COMMENT.match(text) or _START.match(text))


def jmulti_table(text: str, options: Options) -> RawTable:
    """A ``.dat`` file: a comment, the first date, then names and numbers parted by blanks."""
    end = 0
    while comment := _COMMENT.match(text, end):
        end = comment.end()
    start = _START.match(text, end)
    end = start.end() if start else end
    body = "\n" * text.count("\n", 0, end) + text[end:]
    table = tables_in(text_grid(body, BLANKS if start else None), options)[0]
    if start:
        table.dates = _jmulti_dates(start[1], len(table.lines), table.notes)
    return table


def _jmulti_dates(start: str, count: int, notes: list[str]) -> pd.Index | None:
    """From ``1960``, ``1960 Q1``, ``1960.01``, ``1960 II`` or a day such as ``2.1.1960 (5)``."""
    if first := _YEAR_AND_PART.fullmatch(start):
        mark, part = (first[2] or "").upper(), first[3] or "1"
        number = int(part) if part.isdigit() else ROMAN.get(part.lower(), 0)
        per_year = {"": 1, "H": 2, "S": 2, "Q": 4, "M": 12, "W": 52}.get(mark)
        if per_year is None:
            per_year = 12 if part.isdigit() and (len(part) == 2 or number > 4) else 4
            if mark not in ".:":
                notes.append(f"<{start}> was taken to start a year of {per_year} periods.")
        return _counted_dates(int(first[1]), number, per_year, count)
    given = _DAYS_A_WEEK.fullmatch(start)
    found = spelling(given[1]) if given else None
    if given and found and found.kind in ("day", "either") and found.year > 99:
        _, year, month, day, _ = found
        if found.kind == "either" and ("." in start or month > 12):
            month, day = day, month
        if (week := given[2] or given[3]) and month <= 12 and day <= monthrange(year, month)[1]:
            days = _days(f"{year}-{month:02}-{day:02}", 52 if week == "1" else int(week), count)
            return parse_dates(days)
    notes.append(f"The first date, <{start}>, is not understood, so the rows have no dates.")
    return None
