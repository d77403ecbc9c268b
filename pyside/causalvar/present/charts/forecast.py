"""Forecasts: a fan that opens from the last observation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions, selection, whole
from causalvar.core.errors import ModelError, listed
from causalvar.core.types import Array
from causalvar.forecasting.result import Forecast
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Points,
    Rule,
    colour,
    display_names,
    grid_columns,
    time_axis,
)

_STYLES = ("solid", "dashed", "dotted")


def chart(
    result: Forecast,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    history: int | None = None,
    beside: Any = None,
    name: str | None = None,
    unit: Any = None,
) -> Chart:
    """One panel for each variable, with the last ``history`` rows of data.

    ``name`` is the result's own entry in the legend.
    """
    chosen, shown = (
        selection(response, result.names, "response"),
        display_names(result.names, labels),
    )
    others, unit = _overlays(beside), _checked_unit(result, unit)
    steps = len(_of_unit(result.point, unit))
    rows = max(24, 3 * steps) if history is None else whole(history, "history", 1)
    past = _of_unit(result._history, unit).iloc[-rows:]
    name = str(name or ("forecast" if result._given is None else "scenario"))
    panels = []
    for place in chosen:
        variable = result.names[place]
        known = past[variable].dropna()
        then = time_axis(past.index)[len(past) - len(known) :]
        marks: list[Any] = [
            Rule(at=float(time_axis(past.index)[-1]), vertical=True, style="dotted"),
            Line(x=then, y=known.to_numpy(), label="data", colour=INK, width=1.1),
            *_marks(result, variable, unit, 0, name),
        ]
        for number, (label, other) in enumerate(others.items(), start=1):
            positions([variable], other.names, f"beside['{label}']")
            if other._measures.get(variable) != result._measures.get(variable):
                raise ModelError(f"beside['{label}'] needs the same growth= for '{variable}'.")
            marks += _marks(other, variable, _checked_unit(other, unit), number, label)
        measure = result._measures.get(variable, "")
        panels.append(Panel(marks=marks, title=shown[place], y_label=measure))
    title = result._title if unit is None else f"{result._title} for {unit}"
    caption = _caption(result, others)
    return Chart(panels=panels, columns=grid_columns(panels), title=title, caption=caption)


def _marks(result: Forecast, variable: str, unit: str | None, place: int, label: str) -> list[Any]:
    past, point = (_of_unit(table, unit)[variable] for table in (result._history, result.point))
    joint = past.iloc[-1:].dropna()
    x = time_axis(past.index.append(point.index))[len(past) - len(joint) :]
    shade, style = colour(place), _STYLES[place % 3]

    def path(table: pd.DataFrame) -> Array:
        return np.append(joint, _of_unit(table, unit)[variable])

    bands = [tuple(map(path, ends)) for ends in result.bands.values()]
    marks: list[Any] = [Band(x=x, lower=lower, upper=upper) for lower, upper in bands]
    if place:
        # Shaded areas on top of one another cannot be told apart.
        marks = [Line(x=x, y=end, colour=shade, style=style, width=0.5) for end in bands[0]]
    marks.append(Line(x=x, y=path(result.point), label=label, colour=shade, style=style))
    if result._given is not None and (given := _of_unit(result._given, unit)[variable]).any():
        at, values = x[len(joint) :][given], point[given].to_numpy()
        marks.append(Points(x=at, y=values, label="" if place else "given", colour=shade))
    return marks


def _overlays(beside: Any) -> dict[str, Forecast]:
    others = {"baseline": beside} if isinstance(beside, Forecast) else beside
    if others is None:
        return {}
    if not (isinstance(others, Mapping) and all(isinstance(f, Forecast) for f in others.values())):
        raise ModelError('beside maps labels to forecasts, as in {"baseline": other}.')
    return {str(label): other for label, other in others.items()}


def _checked_unit(result: Forecast, unit: Any) -> str | None:
    index = result.point.index
    if index.nlevels == 1:
        if unit is not None:
            raise ModelError("unit is for the forecasts of a panel.")
        return None
    units = list(index.unique(0))
    return units[0 if unit is None else positions([unit], units, "unit")[0]]


def _of_unit(table: pd.DataFrame, unit: str | None) -> pd.DataFrame:
    return table if unit is None else table.xs(unit)


def _caption(result: Forecast, others: Mapping[str, Forecast]) -> str:
    percents = listed((f"{100 * level:g}%" for level in sorted(result.bands)), quote=False)
    sentences = [f"{percents} intervals, which take the coefficients as known."]
    if result.method:
        sentences = [f"{percents} intervals.", result.method]
    sentences += [f"Thin lines, {label}: {100 * f.level:g}%." for label, f in others.items()]
    if result.shocks is not None:
        size = np.linalg.norm(result.shocks)
        sentences.append(f"The fixed values need shocks of {size:.3g} standard deviations in all.")
    return " ".join(sentences)
