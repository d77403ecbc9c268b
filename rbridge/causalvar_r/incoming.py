"""R values as Python's: the nodes that the R package's ``encode`` writes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core import wire
from causalvar.core.storage import from_json
from causalvar_r.checks.cointegrated import ECDET

_FREQUENCIES = {1: "Y", 4: "Q", 12: "M"}
_URCA_TRENDS = {theirs: ours for ours, theirs in ECDET.items()}
# Arguments that are data, whose columns get names if they have none.
_TABLES = ("data", "exog", "candidates", "source", "")
_BY_NAME = ("alpha", "beta", "alpha_span", "beta_span", "const", "size")
_DATES = ("at", "start", "end", "volatility", "break_date")
_GROUPS = ("tiers", "chain")


def from_node(node: Any, argument: str = "") -> Any:
    """The value of a node, read as the named argument of a verb needs it."""
    if isinstance(node, list):
        return node
    value = _NODES[node["$"]](node, argument) if isinstance(node, dict) else node
    if argument in _BY_NAME and isinstance(value, np.ndarray) and node.get("names"):
        return pd.Series(value, node["names"])
    if argument == "indices" and isinstance(value, np.ndarray):
        return value - 1
    if argument in _DATES and isinstance(value, np.ndarray) and value.shape == (2,):
        return f"{value[0]:g}:{value[1]:g}"
    return value


def _list(node: dict[str, Any], argument: str) -> Any:
    inner = "item" if argument else ""
    items = [from_node(item, inner) for item in node["items"]]
    if argument in _GROUPS:
        return [[item] if isinstance(item, str) else item for item in items]
    return items if node.get("names") is None else dict(zip(node["names"], items, strict=True))


def _array(node: dict[str, Any], _: str = "") -> np.ndarray:
    values = np.array([np.nan if value == "NA" else value for value in node["values"]], dtype=float)
    return np.ascontiguousarray(values.reshape(node["shape"], order="F"))


def _table(node: dict[str, Any], argument: str) -> Any:
    columns = [from_node(column, "item") for column in node["columns"]]
    frame = pd.DataFrame(dict(enumerate(columns)))
    if node.get("names"):
        frame.columns = pd.Index(node["names"])
    elif argument in _TABLES:
        letter = "x" if argument in ("exog", "candidates") else "y"
        frame.columns = pd.Index([f"{letter}{j + 1}" for j in range(len(columns))])
    if node.get("rows") is not None:
        frame.index = pd.Index(from_node(node["rows"]))
    elif node.get("frequency") in _FREQUENCIES:
        frequency = node["frequency"]
        first = round((node["start"] - 1970) * frequency)
        ordinals = first + np.arange(len(frame))
        frame.index = pd.PeriodIndex.from_ordinals(
            ordinals, freq=_FREQUENCIES[frequency], name="date"
        )
    elif argument == "source" and frame.shape[0] == frame.shape[1]:
        frame.index = frame.columns
    if node.get("notes"):
        frame.attrs["notes"] = node["notes"]
    if argument == "indices":
        return frame.to_numpy()
    return frame.iloc[:, 0] if argument == "weights" else frame


def _common(node: dict[str, Any]) -> dict[str, Any]:
    data = from_node(node["data"], "data")
    exog = node.get("exog") and from_node(node["exog"], "exog").set_axis(data.index)
    return {"data": data, "lags": node["lags"], "season": node.get("season"), "exog": exog}


def _varest(node: dict[str, Any], _: str = "") -> Any:
    model = cv.var(**_common(node), trend=node["trend"])
    return model if node.get("mask") is None else cv.restrict(model, mask=_array(node["mask"]).T)


def _svarest(node: dict[str, Any], _: str) -> Any:
    model = _varest(node["var"])
    if node["long_run"]:
        return cv.svar(model, long_run=True)
    return cv.svar(model, a=_array(node["a"]), b=_array(node["b"]))


def johansen_arguments(node: dict[str, Any]) -> dict[str, Any]:
    """The data and the settings of an ``urca::ca.jo`` object, as arguments of `vecm`."""
    return _common(node) | {"trend": _URCA_TRENDS[node["ecdet"]]}


_NODES: dict[str, Callable[[dict[str, Any], str], Any]] = {
    "float": lambda node, _: wire.decode(node),
    "list": _list,
    "array": _array,
    "times": lambda node, _: pd.to_datetime(node["values"], format="ISO8601"),
    "table": _table,
    "result": lambda node, _: from_json(node["json"]),
    "varest": _varest,
    "svarest": _svarest,
    "svecest": lambda node, _: cv.svar(
        from_node(node["vecm"]), b=_array(node["b"]), long_run=_array(node["long_run"])
    ),
    "ca.jo": lambda node, _: cv.vecm(**johansen_arguments(node), rank=node.get("rank")),
}
