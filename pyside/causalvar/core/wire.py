"""The one wire format: plain, versioned data for the JSON file, for R and for workers.

``None``, booleans, integers, finite floats, strings, lists and dicts with text keys stand as
they are. Everything else is an object whose ``"$"`` says what it is; ``docs/format.md`` has
the table.
"""

import contextlib
import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.calls import Call, callers, calls_to_save
from causalvar.core.errors import DataError
from causalvar.core.notes import Note
from causalvar.core.old_notes import old_codes
from causalvar.core.record import RECORDS, is_record
from causalvar.core.type_checks import require, require_types
from causalvar.core.versions import VERSION, asides, stored_fields, upgraded, version_needed

FORMAT = "causalvar"

_LARGE = 5_000
_SHARED: ContextVar[list[Any] | None] = ContextVar("shared pieces", default=None)
_CODED: ContextVar[bool] = ContextVar("whether notes have codes", default=True)
_DTYPES = {"f": "float64", "i": "int64", "u": "int64", "b": "bool"}


def to_wire(value: Any, *, views: bool = True, share: bool = False) -> dict[str, Any]:
    """A record as a message that names its format, and the oldest version that can hold it.

    ``views`` adds the derived fields and the axis labels, for readers outside Python. ``share``
    writes each large array of the data only once, however many models hold it.
    """
    pieces: list[Any] = []
    with _sharing(pieces if share else None):
        head = {"format": FORMAT, "version": version_needed(value), "coded": True}
        message = head | encode(value, views)
        # Beside the record, where earlier releases do not look. An argument may be of any type.
        if calls := calls_to_save(value):
            with contextlib.suppress(TypeError):
                message["calls"] = encode(calls)
    if pieces:
        message |= {"version": max(message["version"], 2), "shared": list(map(encode, pieces))}
    return message


@contextlib.contextmanager
def _sharing(pieces: list[Any] | None) -> Iterator[None]:
    token = _SHARED.set(pieces)
    try:
        yield
    finally:
        _SHARED.reset(token)


def _shared(value: Any) -> dict[str, Any] | None:
    """A reference to a large array or index, if the message shares them."""
    pieces = _SHARED.get()
    if pieces is None or not isinstance(value, np.ndarray | pd.Index) or value.size < _LARGE:
        return None
    place = next((at for at, piece in enumerate(pieces) if piece is value), len(pieces))
    if place == len(pieces):
        pieces.append(value)
    return {"$": "shared", "place": place}


def from_wire(message: Any) -> Any:
    """The record in a message. Only known types are built, and nothing in it is run."""
    if not isinstance(message, dict) or message.get("format") != FORMAT:
        raise DataError("this is not a result that causalvar saved.")
    version = message.get("version")
    if type(version) is not int or version < 1:
        raise DataError(f"the saved result is damaged: its format version is {version!r}.")
    if version > VERSION:
        raise DataError(
            f"this result has format version {version}, and this causalvar reads up to version "
            f"{VERSION}. Upgrade causalvar."
        )
    token = _CODED.set(bool(message.get("coded")))
    try:
        with np.errstate(all="ignore"), _sharing(_decode_list(message.get("shared", []))):
            value = decode(upgraded(message))
            if "calls" in message:
                for each, call in zip(callers(value), decode(message["calls"]), strict=True):
                    require(isinstance(call, Call | None), "'calls'")
                    vars(each)["_call"] = call
            return value
    except DataError:
        raise
    except Exception as fault:
        raise DataError(f"the saved result is damaged ({type(fault).__name__}: {fault}).") from None
    finally:
        _CODED.reset(token)


def encode(value: Any, views: bool = False) -> Any:
    """Any value that a record may hold, as plain data."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Note):
        return str(value)
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else {"$": "float", "value": str(value)}
    if isinstance(value, list):
        return [encode(item, views) for item in value]
    if isinstance(value, tuple):
        return {"$": "tuple", "items": encode(list(value), views)}
    if isinstance(value, dict):
        if all(isinstance(key, str) and key != "$" for key in value):
            return {key: encode(item, views) for key, item in value.items()}
        return {
            "$": "dict",
            "keys": encode(list(value)),
            "values": encode(list(value.values()), views),
        }
    if isinstance(value, np.ndarray):
        return _encode_array(value)
    if is_record(value):
        return _encode_record(value, views)
    return _encode_pandas(value)


def _encode_array(array: np.ndarray) -> dict[str, Any]:
    dtype = _DTYPES.get(array.dtype.kind, "object")
    flat = array.ravel()
    values = flat.tolist()
    if dtype == "object":
        values = encode(values)
    elif dtype == "float64":
        for place in np.flatnonzero(~np.isfinite(flat)):
            values[place] = str(values[place])
    return {"$": "array", "dtype": dtype, "shape": list(array.shape), "values": values}


def _encode_record(value: Any, views: bool) -> dict[str, Any]:
    fields = stored_fields(value)
    # What users read in a file is always spelled out in its place.
    inner = not getattr(value, "_is_handed_out", False)
    written = {
        name: (inner and _shared(each)) or encode(each, views) for name, each in fields.items()
    }
    message = {"$": "record", "type": type(value).__name__, "fields": written}
    if further := asides(value):
        message["asides"] = encode(further, views)
    if codes := _codes_in(fields):
        message["codes"] = codes
    if views and hasattr(value, "_views"):
        message |= {"views": encode(value._views()), "axes": encode(value._axes())}
    return message


def _codes_in(value: Any) -> dict[str, str]:
    """The code of each note among some fields, but not in the records that they hold."""
    if isinstance(value, Note):
        return {str(value): value.code}
    if not isinstance(value, dict | list | tuple):
        return {}
    items = value.values() if isinstance(value, dict) else value
    return {text: code for item in items for text, code in _codes_in(item).items()}


def _with_codes(value: Any, codes: dict[str, str]) -> Any:
    if isinstance(value, str):
        return Note(value, codes[value]) if value in codes else value
    if isinstance(value, dict):
        return {key: _with_codes(item, codes) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_with_codes(item, codes) for item in value)
    return value


def _encode_column(column: pd.Series | pd.Index) -> Any:
    if isinstance(column.dtype, pd.PeriodDtype | pd.DatetimeTZDtype) or column.dtype.kind == "M":
        return _encode_index(pd.Index(column).rename(None))
    return _encode_array(column.to_numpy())


def _encode_index(index: pd.Index, spelled: bool = False) -> dict[str, Any]:
    if isinstance(index, pd.MultiIndex):
        levels = (index.get_level_values(level) for level in range(index.nlevels))
        return {"$": "multi_index", "levels": [_encode_index(each, True) for each in levels]}
    name = {"name": encode(index.name)}
    if isinstance(index, pd.RangeIndex) and not spelled:
        return {"$": "range", "start": index.start, "stop": index.stop, "step": index.step, **name}
    if isinstance(index, pd.PeriodIndex):
        return {"$": "periods", "freq": index.freqstr, "ordinals": index.asi8.tolist(), **name}
    if isinstance(index, pd.DatetimeIndex):
        clock = {"unit": index.unit, "zone": index.tz and str(index.tz), "freq": index.freqstr}
        return {"$": "times", "ticks": index.asi8.tolist(), **clock, **name}
    return {"$": "index", "values": _encode_array(index.to_numpy()), **name}


def _encode_pandas(value: Any) -> Any:
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, pd.Index):
        return _encode_index(value)
    if isinstance(value, pd.Period | pd.Timestamp):
        return {"$": "date", "index": _encode_index(pd.Index([value]))}
    if isinstance(value, pd.Series):
        values = _encode_column(value)
        return {
            "$": "series",
            "index": encode(value.index),
            "name": encode(value.name),
            "values": values,
        }
    if isinstance(value, pd.DataFrame):
        columns = [_encode_column(column) for _, column in value.items()]
        return {
            "$": "frame",
            "index": encode(value.index),
            "columns": encode(value.columns),
            "values": columns,
        }
    raise TypeError(f"the wire format has no place for a {type(value).__name__}")


def decode(data: Any) -> Any:
    """The value that :func:`encode` was given."""
    if isinstance(data, list):
        return [decode(item) for item in data]
    if not isinstance(data, dict):
        return data
    if "$" not in data:
        return {key: decode(item) for key, item in data.items()}
    return _DECODERS[data["$"]](data)


def _decode_list(items: Any) -> list[Any]:
    require(isinstance(items, list), "a list")
    return [decode(item) for item in items]


def _decode_array(data: dict[str, Any]) -> np.ndarray:
    values = data["values"]
    if data["dtype"] == "object":
        flat = np.fromiter(_decode_list(values), dtype=object, count=len(values))
    elif data["dtype"] in _DTYPES.values():
        flat = np.array(values, dtype=data["dtype"])
    else:
        raise DataError(f"the saved result holds an array of unknown type {data['dtype']!r}.")
    require(all(0 <= side <= limits.ROWS for side in data["shape"]), "an array's shape")
    return flat.reshape(data["shape"])


def _decode_record(data: dict[str, Any]) -> Any:
    try:
        cls = RECORDS[data["type"]]
    except KeyError:
        raise DataError(f"the saved result has an unknown type, {data.get('type')!r}.") from None
    fields = decode(data["fields"]) | decode(data.get("asides", {}))
    require_types(fields, cls)
    codes = data.get("codes", {}) if _CODED.get() else old_codes(fields)
    made = cls(**(_with_codes(fields, codes) if codes else fields))
    # A record whose arrays go to compiled code checks that they belong together.
    if hasattr(cls, "_require_sound"):
        made._require_sound()
    return made


def _decode_range(data: dict[str, Any]) -> pd.RangeIndex:
    # The one value that may be far longer than its text.
    rows = range(data["start"], data["stop"], data["step"])
    require(len(rows) <= limits.ROWS, "the length of a range")
    return pd.RangeIndex(rows, name=decode(data["name"]))


def _decode_column(data: dict[str, Any]) -> Any:
    """Values that are spelled out one by one, so that none is repeated to fill an index."""
    require(data["$"] in ("array", "index", "periods", "times"), "a column")
    return decode(data)


def _ticks(values: Any) -> np.ndarray:
    # pandas' compiled code trusts that it is given one dimension.
    ticks = np.array(values, "int64")
    require(ticks.ndim == 1, "a list of dates")
    return ticks


def _decode_times(data: dict[str, Any]) -> pd.DatetimeIndex:
    index = pd.DatetimeIndex(_ticks(data["ticks"]).view(f"datetime64[{data['unit']}]"))
    if data["zone"]:
        index = index.tz_localize("UTC").tz_convert(data["zone"])
    return pd.DatetimeIndex(index, freq=data["freq"], name=decode(data["name"]))


def _decode_frame(data: dict[str, Any]) -> pd.DataFrame:
    index, columns = decode(data["index"]), list(map(_decode_column, data["values"]))
    if any(len(column) != len(index) for column in columns):
        raise ValueError("a table's columns differ in length")
    frame = pd.DataFrame(dict(enumerate(columns)), index=index)
    return frame.set_axis(decode(data["columns"]), axis="columns")


_DECODERS: dict[str, Callable[[dict[str, Any]], Any]] = {
    "float": lambda d: float(d["value"]),
    "tuple": lambda d: tuple(_decode_list(d["items"])),
    "dict": lambda d: dict(zip(_decode_list(d["keys"]), _decode_list(d["values"]), strict=True)),
    "array": _decode_array,
    "record": _decode_record,
    "range": _decode_range,
    "periods": lambda d: pd.PeriodIndex.from_ordinals(
        _ticks(d["ordinals"]), freq=d["freq"], name=decode(d["name"])
    ),
    "times": _decode_times,
    "index": lambda d: pd.Index(
        _decode_column(d["values"]), name=decode(d["name"]), tupleize_cols=False
    ),
    "multi_index": lambda d: pd.MultiIndex.from_arrays(list(map(_decode_column, d["levels"]))),
    "date": lambda d: decode(d["index"])[0],
    "series": lambda d: pd.Series(
        _decode_column(d["values"]), decode(d["index"]), name=decode(d["name"])
    ),
    "frame": _decode_frame,
    "shared": lambda d: (_SHARED.get() or [])[d["place"]],
}
