"""Tables that R saved with ``saveRDS`` or ``save``. Nothing in them is evaluated."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dateutil.tz import tzlocal

from causalvar.core.errors import DataError, library_warnings, listed
from causalvar.io.dates.frequency import is_intraday
from causalvar.io.dates.regular import OWN_WEEKS, regular_index
from causalvar.io.files.options import NoTableError
from causalvar.io.files.raw_table import RawTable, from_frame
from causalvar.io.names import match_columns

# Classes whose numbers mean what they say.
_PLAIN = {"AsIs", "numeric", "double", "integer", "character", "matrix", "table", "difftime"}
_PLAIN |= {"labelled", "haven_labelled", "units", "pseries", "yearqtr", "yearmon"}


def r_table(content: bytes, wanted: str | None) -> RawTable:
    """The one data frame, matrix, ``ts``, ``zoo`` or ``xts`` in a file, or the one named."""
    with library_warnings("ignore"):  # of classes, such as tibbles, that are read as their base
        objects = dict(_objects(content))
    tables = {name: _frame(value, name) for name, value in objects.items()}
    found = {name: frame for name, frame in tables.items() if frame is not None and len(frame) > 1}
    if wanted is None:  # a workspace may hold vectors beside its table
        found = {name: frame for name, frame in found.items() if frame.shape[1] > 1} or found
    if isinstance(fault := objects.get(wanted or next(iter(objects), "")), DataError) and (
        wanted or not found
    ):
        raise fault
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
    """Each object's name and value, or why it has none. Functions and the like are passed over."""
    from rdata import conversion, parser

    is_workspace = content.startswith(b"RD")
    parsed = parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
    for name, value in _entries(parsed.object) if is_workspace else [("y1", parsed.object)]:
        # An xts keeps its zone on its index, which has no class.
        index = dict(_entries(value.attributes)).get("index")
        clock = {key: conversion.convert(x) for key, x in _entries(index and index.attributes)}
        own: Any = {"Date": _days, "POSIXct": _times, "POSIXlt": _clock_times, "integer64": _wide}
        own |= {"ts": _ts, "zoo": _zoo, "xts": partial(_xts, clock)}
        with contextlib.suppress(AssertionError, NotImplementedError):
            try:
                classes = _Classes({**conversion.DEFAULT_CLASS_MAP, **own})
                yield name, conversion.convert(replace(parsed, object=value), classes)
            except DataError as fault:
                yield name, fault


def _entries(link: Any) -> Iterator[tuple[str, Any]]:
    from rdata import conversion

    while link is not None and link.tag is not None:
        name, (value, link) = conversion.convert(link.tag), link.value
        yield str(name), value


class _Classes(dict[Any, Any]):
    """How to build each R class. Numbers of an unknown one may stand for anything."""

    def get(self, name: Any, _: Any = None) -> Any:
        return super().get(name, self._unknown)

    def _unknown(self, value: Any, attributes: Any) -> Any:
        names = list(attributes["class"])
        if getattr(value, "ndim", 0) and not any(x in self or x in _PLAIN for x in names):
            raise DataError(f"the R class '{names[0]}' is not known. Save it as numbers or a Date.")
        return NotImplemented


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
    """The times that R shows. They keep their zone only if its clock repeats or skips an hour."""
    zone = str(np.atleast_1d(attributes.get("tzone", ""))[0])
    times = pd.to_datetime(_floats(value), unit="s", utc=True)
    clock = times.tz_convert(zone or tzlocal()).tz_localize(None)
    changes = is_intraday(clock) and (clock - times.tz_localize(None)).nunique() > 1
    return (times.tz_convert(zone or "UTC") if changes else clock).array


def _clock_times(fields: Any, _: Any) -> Any:
    year, month, day, *clock = (
        _floats(fields[x]) for x in ("year", "mon", "mday", "hour", "min", "sec")
    )
    days = pd.to_datetime({"year": year + 1900, "month": month + 1, "day": day})
    return (days + pd.to_timedelta(np.dot([3600, 60, 1], clock), unit="s")).array


def _wide(value: Any, _: Any) -> Any:
    whole = np.asarray(value, dtype=float).view(np.int64)
    return np.where(whole == np.iinfo(np.int64).min, np.nan, whole)


def _xts(clock: dict[str, Any], value: Any, attributes: Any) -> Any:
    zone = {"tzone": attributes.get(".indexTZ", "UTC"), **attributes, **clock}
    return _zoo(value, {"index": _times(attributes["index"], zone)})


def _ts(value: Any, attributes: Any) -> Any:
    start, _, frequency = map(float, attributes["tsp"])
    frame = _frame(value, "")
    if frame is not None and start >= 1000:
        frame.index = regular_index(start, frequency, len(frame))
    return frame


def _zoo(value: Any, attributes: Any) -> Any:
    frame = _frame(value, "")
    return None if frame is None else frame.set_axis(pd.Index(attributes["index"], name="date"))
