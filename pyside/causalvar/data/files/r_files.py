"""Tables that R saved with ``saveRDS`` or ``save``. Nothing in them is evaluated."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, library_warnings, listed
from causalvar.data.dates.regular import regular_index
from causalvar.data.files.options import NoTableError
from causalvar.data.files.raw_table import RawTable, from_frame
from causalvar.data.names import match_columns


def r_table(content: bytes, wanted: str | None) -> RawTable:
    """The one data frame, matrix, ``ts``, ``zoo`` or ``xts`` in a file, or the one named."""
    import rdata

    classes = {"Date": _days, "POSIXct": _times, "ts": _ts, "zoo": _zoo}
    with library_warnings("ignore"):  # of classes, such as tibbles, read as their base
        parsed = rdata.parser.parse_data(content, extension=".rda" if content[0] == 82 else ".rds")
        value = rdata.conversion.convert(parsed, {**rdata.conversion.DEFAULT_CLASS_MAP, **classes})
    objects = value if isinstance(value, dict) else {"y1": value}
    tables = {str(name): _frame(each, str(name)) for name, each in objects.items()}
    found = {name: frame for name, frame in tables.items() if frame is not None and len(frame) > 1}
    if not found:
        raise NoTableError("it holds no data frame, matrix or time series.")
    if wanted is None and len(found) > 1:
        raise DataError(
            f"the objects {listed(list(found)[:12])} each hold a table. Pick one, as in "
            f"sheet={next(iter(found))!r}."
        )
    frame = found[match_columns(wanted or list(found), list(found), "sheet")[0]]
    if isinstance(frame.index, pd.PeriodIndex):
        table = from_frame(frame)
        table.dates = frame.index
        return table
    return from_frame(frame.reset_index(names=frame.index.name or "", allow_duplicates=True))


def _frame(value: Any, name: str) -> pd.DataFrame | None:
    if isinstance(value, pd.DataFrame):
        return value.rename(columns={"": name})
    if getattr(value, "ndim", 0) not in (1, 2) or np.asarray(value).dtype.kind not in "fiub":
        return None
    if hasattr(value, "to_pandas"):  # a matrix with names
        frame = pd.DataFrame(value.to_pandas()).rename_axis(None)
    else:
        frame = pd.DataFrame(np.ma.filled(np.ma.asarray(value, dtype=float), np.nan))
    if isinstance(frame.columns, pd.RangeIndex):
        frame.columns = [name] if frame.shape[1] == 1 else [f"y{j + 1}" for j in frame.columns]
    return frame


def _floats(value: Any) -> Any:
    return np.ma.filled(np.ma.asarray(value, dtype=float), np.nan)


def _days(value: Any, _: Any) -> Any:
    return pd.to_datetime(_floats(value), unit="D").to_numpy()


def _times(value: Any, attributes: Any) -> Any:
    zone = str(np.atleast_1d(attributes.get("tzone", ""))[0]) or "UTC"
    times = pd.to_datetime(_floats(value), unit="s", utc=True)
    return times.tz_convert(zone).tz_localize(None).to_numpy()


def _ts(value: Any, attributes: Any) -> Any:
    start, _, frequency = map(float, attributes["tsp"])
    frame = _frame(value, "")
    if frame is not None and start >= 1000:
        frame.index = regular_index(start, frequency, len(frame))
    return frame


def _zoo(value: Any, attributes: Any) -> Any:
    frame, times = _frame(value, ""), np.asarray(attributes["index"])
    if frame is not None:
        frame.index = pd.Index(times, name="date")
    return frame
