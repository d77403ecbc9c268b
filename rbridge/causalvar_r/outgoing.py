"""Python values on their way to R: the wire format, with tables and results in R's shapes.

Beyond the wire format's own nodes there are three. A ``result`` has its public fields and, as
``json``, the wire form from which Python can make it again; ``kept`` shows it without Python. A
``table`` becomes a data frame. A ``matrix`` has dimnames, and becomes a ``ts`` if it has a
``start``. A result with ``cases`` becomes a named list of those.
"""

import dataclasses
import json
import re
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases
from causalvar.core import wire
from causalvar.core.dialect import first_row
from causalvar.core.record import is_record
from causalvar.core.result import Result
from causalvar.io.dates.labels import date_label, row_label
from causalvar.io.dates.regular import SERIES_TIME
from causalvar_r.kept import kept_parts
from causalvar_r.series import start_and_frequency
from causalvar_r.spelling import respelled, respelled_calls


def for_r(value: Any, names: list[str] | None = None) -> Any:
    """Any value that a verb returns. A table of the variables ``names`` becomes a matrix."""
    if isinstance(value, Result):
        return _result(value)
    if is_record(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return for_r({"kind": type(value).__name__, **fields})
    if isinstance(value, dict):
        return {
            "$": "dict",
            "keys": list(map(str, value)),
            "values": [for_r(item, names) for item in value.values()],
        }
    if isinstance(value, list | tuple):
        return [for_r(item, names) for item in value]
    if isinstance(value, pd.DataFrame):
        return _matrix(value) if _is_matrix(value, names) else _table(value)
    if isinstance(value, pd.Series):
        return {"$": "vector", "values": _column(value), "names": _labels(value.index)}
    if isinstance(value, pd.Index):
        return _column(value)
    if isinstance(value, pd.Period | pd.Timestamp):
        return date_label(value)
    if isinstance(value, np.ndarray) and value.dtype.kind not in "fiub":
        return for_r(value.tolist())
    return wire.encode(value)


def _result(result: Result) -> dict[str, Any]:
    stored = (field.name for field in dataclasses.fields(result) if not field.name.startswith("_"))
    shown = dataclasses.replace(result, notes=tuple(map(respelled, result.notes)))
    fields = {name: getattr(shown, name) for name in stored} | result._views()
    names = list(fields.get("names") or ())
    # The series of shocks is a matrix whatever they are called.
    columns = {"table": None, "shocks": fields.get("shock_names", names)}
    kinds = [kind.__name__ for kind in type(result).__mro__ if issubclass(kind, Result)]
    return {
        "$": "result",
        "classes": ["cv_" + re.sub(r"(?<=[a-z])(?=[A-Z])", "_", kind).lower() for kind in kinds],
        "fields": {name: for_r(item, columns.get(name, names)) for name, item in fields.items()},
        "axes": {
            name: [axis and list(map(date_label, axis)) for axis in map(_as_list, axes)]
            for name, axes in result._axes().items()
        },
        "text": (respelled if type(result).__name__ == "Study" else respelled_calls)(repr(shown)),
        "json": _compact(wire.to_wire(result, views=False, share=True)),
        "cases": for_r(_cases(result)) if isinstance(result, Cases) else None,
        "kept": {name: _compact(for_r(part)) for name, part in kept_parts(result).items()},
    }


def _cases(result: Cases) -> dict[str, Any]:
    """Of many cases only the labels go along, and R asks for those that are used."""
    return dict.fromkeys(result._places) if result._are_many else result._by_text()


def _compact(node: Any) -> str:
    return json.dumps(node, separators=(",", ":"), allow_nan=False)


def _as_list(axis: Any) -> list[Any] | None:
    return None if axis is None else list(axis)


def _is_matrix(frame: pd.DataFrame, names: list[str] | None) -> bool:
    if names is None or not all(kind.kind in "fb" for kind in frame.dtypes):
        return False
    columns, rows = list(frame.columns), list(frame.index[: len(names) + frame.shape[1]])
    return columns in (names, rows) or (bool(names) and rows[: len(names)] == names)


def _labels(index: pd.Index) -> list[str] | None:
    counts_rows = isinstance(index, pd.RangeIndex) and index.start == 0
    return None if counts_rows else list(map(row_label, index))


def _matrix(frame: pd.DataFrame) -> dict[str, Any]:
    node = {
        "$": "matrix",
        "values": wire.encode(frame.to_numpy()),
        "columns": _labels(frame.columns),
    }
    index = frame.index
    # A quarter that ends in another month is no quarter of R's.
    fiscal = isinstance(index, pd.PeriodIndex) and "-" in index.freqstr.removesuffix("-DEC")
    if not fiscal and (clock := start_and_frequency(index)):
        start, frequency = clock
        year = int(start + 1e-6)
        period = round((start - year) * frequency)
        exact = abs(year + period / frequency - start) < 1e-6
        return node | {"start": [year, period + 1] if exact else [start], "frequency": frequency}
    return node | {"rows": _row_names(index)}


def _row_names(index: pd.Index) -> list[str] | None:
    # Row numbers count from 1 in R, even those of a model that counts from 0.
    if isinstance(index, pd.RangeIndex) and index.start:
        return [str(row + 1 - first_row()) for row in index]
    return _labels(index)


def _column(column: pd.Series | pd.Index) -> Any:
    if column.dtype.kind in "fiub" and isinstance(column.dtype, np.dtype):
        return wire.encode(column.to_numpy())
    if pd.api.types.infer_dtype(column, skipna=False) in ("string", "period") and len(column):
        # Labels repeat, and R reads each slowly.
        places, labels = pd.factorize(column)
        if (places >= 0).all():
            return {"$": "cells", "values": for_r(list(labels)), "places": (places + 1).tolist()}
    cells = [None if cell is pd.NaT or cell is pd.NA or cell != cell else cell for cell in column]
    return {"$": "cells", "values": for_r(cells)}


def _table(frame: pd.DataFrame) -> dict[str, Any]:
    notes = [respelled(note) for note in frame.attrs.get("notes", ())]
    index = frame.index
    dated = isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)
    rows: Any = None if index.nlevels > 1 or not index.is_unique else _labels(index)
    if rows and index.dtype.kind in "iu" and index.name in (None, SERIES_TIME):
        rows, index = index.tolist(), index.rename(None)
    # Row names cannot repeat, as the dates of a long table do.
    if dated and not index.is_unique:
        frame = frame.rename_axis(index.name or "date").reset_index(allow_duplicates=True)
    # An index that holds a quantity, such as the lags, is a column to an R user.
    if not dated and (index.nlevels > 1 or (index.name and index.dtype.kind in "fiu")):
        frame, rows = frame.reset_index(allow_duplicates=True), None
    return {
        "$": "table",
        "names": list(map(str, frame.columns)),
        "columns": [_column(column) for _, column in frame.items()],
        "rows": rows,
        "length": len(frame),
        "notes": notes,
        "transform": frame.attrs.get("transform"),
        "by": frame.attrs.get("by"),
        "seed": frame.attrs.get("seed"),
    }
