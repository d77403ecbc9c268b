"""Tables that R saved with ``saveRDS`` or ``save``. Nothing in them is evaluated."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, library_warnings, listed
from causalvar.io.dates.regular import OWN_WEEKS, regular_index
from causalvar.io.files.options import NoTableError
from causalvar.io.files.raw_table import RawTable, from_frame
from causalvar.io.names import match_columns


def r_table(content: bytes, wanted: str | None) -> RawTable:
    """The one data frame, matrix, ``ts``, ``zoo`` or ``xts`` in a file, or the one named."""
    with library_warnings("ignore"):  # of classes, such as tibbles, that are read as their base
        tables = {name: _frame(value, name) for name, value in _objects(content)}
    found = {name: frame for name, frame in tables.items() if frame is not None and len(frame) > 1}
    if wanted is None:  # a workspace may hold vectors beside its table
        found = {name: frame for name, frame in found.items() if frame.shape[1] > 1} or found
    if not found:
        raise NoTableError("it holds no data frame, matrix or time series.")
    if wanted is None and len(found) > 1:
        raise DataError(
            f"the objects {listed(list(found)[:12])} each hold a table. Pick one, as in "
            f"sheet={next(iter(found))!r}."
        )
    frame = found[match_columns(wanted or list(found), list(found), "sheet")[0]]
    if isinstance(frame.index, pd.PeriodIndex) or frame.index.name == OWN_WEEKS:
        table = from_frame(frame)
        table.dates = frame.index
        return table
    return from_frame(frame.reset_index(names=frame.index.name or "", allow_duplicates=True))


def _objects(content: bytes) -> Iterator[tuple[str, Any]]:
    """Each object's name and value, but for functions and others that hold no table."""
    from rdata import conversion, parser

    is_workspace = content.startswith(b"RD")
    parsed = parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
    own = {"Date": _days, "POSIXct": _times, "ts": _ts, "zoo": _zoo}
    classes: Any = {**conversion.DEFAULT_CLASS_MAP, **own}
    if not is_workspace:
        yield "y1", conversion.convert(parsed, classes)
    link = parsed.object
    while is_workspace and link.tag is not None:
        name, (value, link) = conversion.convert(link.tag), link.value
        with contextlib.suppress(AssertionError, NotImplementedError):
            yield str(name), conversion.convert(replace(parsed, object=value), classes)


def _frame(value: Any, name: str) -> pd.DataFrame | None:
    if isinstance(value, dict):  # a list of columns
        shapes = {getattr(each, "shape", ()) for each in value.values()}
        return pd.DataFrame(value) if len(shapes) == 1 == len(shapes.pop()) else None
    if isinstance(value, pd.DataFrame):
        return value.rename(columns={"": name})
    if getattr(value, "ndim", 0) not in (1, 2) or np.asarray(value).dtype.kind not in "fiub":
        return None
    if hasattr(value, "to_pandas"):  # a matrix with names
        frame = pd.DataFrame(value.to_pandas()).rename_axis(None)
    else:
        frame = pd.DataFrame(_floats(value))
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
