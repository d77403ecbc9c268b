"""The data files of other programs: Stata, Parquet, gretl and JMulTi."""

import io
import re
import warnings

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError
from causalvar.data.dates.column import from_parts, parse_dates
from causalvar.data.files.delimited import BLANKS, text_grid
from causalvar.data.files.find_tables import tables_in
from causalvar.data.files.options import COLUMNS, NoTableError, within_file_limit
from causalvar.data.files.raw_table import RawTable, from_frame, text_column

_PARQUET_CELLS = limits.FILE_BYTES // 4
_COMMENT = re.compile(r"\s*/\*.*?\*/", re.DOTALL)
_START = re.compile(r"\s*<\s*(\d{1,4})\s*(?:([QMH.:])\s*(\d\d?))?\s*>", re.IGNORECASE)


def stata_table(content: bytes) -> RawTable:
    """A ``.dta`` file. Labelled values stay numbers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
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
    if per_year not in (1, 2, 4, 12) or year < 1000:
        return None
    if not 1 <= part <= per_year:
        raise DataError(f"its first date is in period {part} of a year that has {per_year}.")
    steps = part - 1 + np.arange(count)
    return from_parts(year + steps // per_year, steps % per_year + 1, per_year)


def is_jmulti(text: str) -> bool:
    """Whether text opens with JMulTi's comment or its first date, such as ``<1960 Q1>``."""
    return bool(_COMMENT.match(text) or _START.match(text))


def jmulti_table(text: str) -> RawTable:
    """A ``.dat`` file: a comment, the first date, then names and numbers parted by blanks."""
    end = 0
    while comment := _COMMENT.match(text, end):
        end = comment.end()
    start = _START.match(text, end)
    end = start.end() if start else end
    body = "\n" * text.count("\n", 0, end) + text[end:]
    table = tables_in(text_grid(body, BLANKS if start else None))[0]
    if start:
        by_digits = 12 if len(start[3] or "") == 2 else 4
        per_year = {"": 1, "H": 2, "Q": 4, "M": 12}.get((start[2] or "").upper(), by_digits)
        table.dates = _counted_dates(int(start[1]), int(start[3] or 1), per_year, len(table.lines))
    return table
