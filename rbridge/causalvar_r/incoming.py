"""R values as Python's: the nodes that the R package's ``encode`` writes.

R has fewer shapes than Python, so a value is read as its argument needs. What an argument takes is
in its annotation and its docstring, and a new verb needs no entry here.
"""

import inspect
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core import wire
from causalvar.core.errors import DataError
from causalvar.core.storage import from_json
from causalvar.io.dates.cell import spelling
from causalvar.io.dates.frequency import is_intraday
from causalvar.io.dates.regular import regular_index
from causalvar_r.series import series_index

# Arguments that are data, whose columns get names if they have none.
_TABLES = ("data", "exog", "candidates", "source", "")
# Arguments whose rows are periods, and so count from 1 and keep their labels.
_SERIES = ("data", "exog", "candidates", "instrument", "weights", "state", "controls")
_LABELLED = ("alpha", "beta", "alpha_span", "beta_span", "const", "size")
# A date may be written c(1990, 1), here or under one of these names in a list.
_DATES = (
    "at",
    "start",
    "end",
    "volatility",
    "break_date",
    "breaks",
    "pandemic",
    "exclude",
    "date",
    "until",
)
_GROUPS = ("tiers", "chain")


class Wanted(NamedTuple):
    """The argument that a value is for, the words for its type, and whether it lies in a list.

    ``frequency`` is that of the call's series, if it has one.
    """

    name: str = ""
    kinds: str = ""
    inside: bool = False
    frequency: float | None = None

    @property
    def takes_dict(self) -> bool:
        """Whether numbers with names should become a dict."""
        return self.name not in _TABLES and bool(re.search("dict|mapping", self.kinds, re.I))


def wanted_by(function: Callable[..., Any], name: str, frequency: float | None) -> Wanted:
    """What a function says of one of its arguments."""
    entry = rf"^(?:\w+, )*{re.escape(name)}(?:, \w+)* : (.*)$"
    line = re.search(entry, inspect.getdoc(function) or "", re.MULTILINE)
    annotation = getattr(function, "__annotations__", {}).get(name, "")
    return Wanted(name, f"{annotation} {line[1] if line else ''}", frequency=frequency)


def from_node(node: Any, wanted: Wanted | str = "") -> Any:
    """The value of a node, read as an argument needs it."""
    wanted = Wanted(wanted) if isinstance(wanted, str) else wanted
    if not isinstance(node, dict):
        return node
    if node["$"] in _NODES:
        return _NODES[node["$"]](node, wanted)
    from causalvar_r.from_vars import model_of

    return model_of(node)


def _list(node: dict[str, Any], wanted: Wanted) -> Any:
    names = node.get("names")
    items = []
    for key, item in zip(names or [""] * len(node["items"]), node["items"], strict=True):
        name = key if key in ("date", "until") and wanted.inside else wanted.name
        items.append(from_node(item, wanted._replace(name=name, inside=True)))
    if wanted.name in _GROUPS and not wanted.inside:
        return [[item] if isinstance(item, str) else item for item in items]
    return items if names is None else dict(zip(names, items, strict=True))


def as_array(node: dict[str, Any]) -> np.ndarray:
    """An array node's numbers, in their shape."""
    values = np.array([np.nan if value == "NA" else value for value in node["values"]], dtype=float)
    return np.ascontiguousarray(values.reshape(node["shape"], order="F"))


def _plain_numbers(values: np.ndarray) -> list[float]:
    return [int(value) if value.is_integer() else value for value in values.tolist()]


def _date(year: float, period: float, frequency: float | None) -> Any:
    if frequency in (None, 1, 4, 12):
        return f"{year:g}:{period:g}"
    return regular_index(year + (period - 1) / frequency, frequency, 1)[0]


def _numbers(node: dict[str, Any], wanted: Wanted) -> Any:
    values, names = as_array(node), node.get("names")
    if wanted.name == "indices":
        return values - 1
    # Two years, or two rows, are not a year and its period.
    if wanted.name in _DATES and values.shape == (2,) and values[1] < 1000 <= values[0]:
        return _date(values[0], values[1], wanted.frequency)
    if wanted.name == "exclude":
        if len(values) > 2 and np.isin(values, (0, 1)).all():
            raise DataError("exclude takes dates or a span such as '1990Q1..1991Q4', not a mask.")
        return _plain_numbers(values.ravel())
    if names and wanted.name in _LABELLED and not wanted.inside:
        return pd.Series(values, names)
    is_series = wanted.name in _SERIES and not wanted.inside and values.ndim == 1
    if names and is_series and all(name.isdecimal() or spelling(name) for name in names):
        return pd.Series(values, _row_labels(names))
    if names and wanted.takes_dict:
        return dict(zip(names, _plain_numbers(values), strict=True))
    return values


def _named(node: dict[str, Any], wanted: Wanted) -> Any:
    """A lone number with a name, which it may have only by accident, as in ``size = x["a"]``."""
    value = from_node(node["value"])
    return {node["name"]: value} if wanted.takes_dict and wanted.name != "size" else value


def _factor(node: dict[str, Any], wanted: Wanted) -> Any:
    if wanted.name not in _TABLES:
        return node["values"]
    values = pd.Categorical(node["values"], categories=node["levels"])
    return values if wanted.inside else pd.Series(values)


def _times(node: dict[str, Any], wanted: Wanted) -> Any:
    times = pd.to_datetime(node["values"], format="ISO8601")
    if wanted.name == "exclude":
        return list(times)
    # The clock alone would repeat an hour in autumn, and skip one in spring.
    if node.get("zone") and is_intraday(times):
        return pd.to_datetime(node["utc"], format="ISO8601", utc=True).tz_convert(node["zone"])
    return times


def _row_labels(names: Any) -> pd.Index:
    """Row names, which in a matrix are text even where they are R's own row numbers."""
    if isinstance(names, list) and all(str(name).isdecimal() for name in names):
        names = names if not names or int(min(names, key=int)) >= 1000 else np.array(names, float)
    labels = pd.Index(names)
    if labels.dtype.kind != "f" or labels.hasnans or not len(labels) or (labels % 1).any():
        return labels
    labels = labels.astype(int)
    run = pd.RangeIndex(labels[0], labels[0] + len(labels))
    return run if run.equals(labels) else labels


def _table(node: dict[str, Any], wanted: Wanted) -> Any:
    name, is_data = wanted.name, wanted.name in _TABLES
    cells = Wanted(name if is_data else "column", inside=True)
    frame = pd.DataFrame(dict(enumerate(from_node(each, cells) for each in node["columns"])))
    if node.get("names"):
        frame.columns = pd.Index(node["names"])
    elif is_data:
        letter = "x" if name in ("exog", "candidates") else "y"
        frame.columns = pd.Index([f"{letter}{j + 1}" for j in range(frame.shape[1])])
    times = None if node.get("times") is None else as_array(node["times"])
    if node.get("rows") is not None:
        rows = from_node(node["rows"])
        frame.index = _row_labels(rows) if name in _SERIES else pd.Index(rows)
    elif times is not None and (times[0] >= 1000 or name in _SERIES):
        frame.index = series_index(times, node["frequency"])
    elif name in _SERIES:
        numbers = node.get("numbers")
        frame.index = frame.index + 1 if numbers is None else _row_labels(as_array(numbers))
    elif name == "source" and frame.shape[0] == frame.shape[1]:
        frame.index = frame.columns
    frame.attrs = {key: node[key] for key in ("notes", "transform", "by") if node.get(key)}
    if name == "indices":
        return frame.to_numpy() - 1
    lone = node.get("series") and (wanted.inside or not is_data)
    return frame.iloc[:, 0].rename(None) if name == "weights" or lone else frame


_NODES: dict[str, Callable[[dict[str, Any], Wanted], Any]] = {
    "float": lambda node, _: wire.decode(node),
    "named": _named,
    "list": _list,
    "array": _numbers,
    "factor": _factor,
    "times": _times,
    "table": _table,
    "result": lambda node, _: from_json(node["json"]),
}
