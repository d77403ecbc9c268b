"""Forecasts: a fan that opens from the last observation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import selection, whole
from causalvar.core.errors import listed
from causalvar.dynamics.forecast import Forecast
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    display_names,
    grid_columns,
    time_axis,
)


def chart(
    result: Forecast,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    history: int | None = None,
) -> Chart:
    """One panel for each variable, with the last ``history`` rows of data."""
    chosen = selection(response, result.names, "response")
    shown, steps = display_names(result.names, labels), len(result.point)
    rows = max(24, 3 * steps) if history is None else whole(history, "history", 1)
    past = result._history.iloc[-rows:]
    x = time_axis(past.index.append(result.point.index))
    then, ahead = x[:-steps], x[-steps - 1 :]
    panels = []
    for place in chosen:
        data = past.iloc[:, place].to_numpy()
        marks: list[Any] = [Rule(at=float(then[-1]), vertical=True, style="dotted")]
        for ends in result.bands.values():
            lower, upper = (np.append(data[-1], end.iloc[:, place]) for end in ends)
            marks.append(Band(x=ahead, lower=lower, upper=upper))
        marks += [
            Line(x=then, y=data, label="data", colour=INK, width=1.1),
            Line(x=ahead, y=np.append(data[-1], result.point.iloc[:, place]), label="forecast"),
        ]
        panels.append(Panel(marks=marks, title=shown[place]))
    percents = listed((f"{100 * level:g}%" for level in sorted(result.bands)), quote=False)
    caption = f"{percents} intervals, which take the coefficients as known."
    return Chart(panels=panels, columns=grid_columns(panels), title="Forecasts", caption=caption)
