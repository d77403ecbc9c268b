"""Fluctuation paths between their 5% lines, or one equation's recursive estimates."""

import math
from typing import Any

import numpy as np

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError
from causalvar.diagnostics.stability import TESTS, Stability
from causalvar.present.chart import (
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    grid_columns,
)
from causalvar.present.charts.runs import by_run, runs_on_axis

_MOST_POINTS = 2_000


def chart(result: Stability, equation: Any = None) -> Chart:
    """The three paths of every equation; with ``equation``, its recursive estimates."""
    return _paths(result) if equation is None else _estimates(result, equation)


def _paths(result: Stability) -> Chart:
    x, runs = runs_on_axis(result.ols_cusum.index)
    shown = slice(None, None, math.ceil(len(x) / _MOST_POINTS))
    panels = []
    for i, name in enumerate(result.ols_cusum.columns):
        for j, (field, test) in enumerate(TESTS.items()):
            lines = [
                Line(x=x[result._line_rows], y=y, colour=colour(1), style="dashed", width=1)
                for y in result._lines[j, i]
            ]
            path = Line(x=x[shown], y=getattr(result, field)[name].to_numpy()[shown], width=1.2)
            marks: list[Any] = [Rule(at=0.0), *lines, by_run(path, runs[shown])]
            panels.append(Panel(marks=marks, title="" if i else test, y_label="" if j else name))
    caption = "A path that crosses a dashed line rejects stability at 5%."
    return Chart(panels=panels, columns=len(TESTS), title="Stability", caption=caption)


def _estimates(result: Stability, equation: Any) -> Chart:
    names = list(result.ols_cusum.columns)
    chosen = positions(equation, names, "equation")
    if len(chosen) != 1:
        raise ModelError("equation must name one variable.")
    coef, stderr = result.estimates[:, :, chosen[0]], result.estimates_stderr[:, :, chosen[0]]
    rows = result.ols_cusum.index.get_indexer_for(result.dates)
    x, runs = (each[rows] for each in runs_on_axis(result.ols_cusum.index))
    panels = []
    for j in np.flatnonzero(stderr[-1] > 0):
        known = np.isfinite(coef[:, j])
        y, margin = coef[known, j], 1.96 * stderr[known, j]
        band = by_run(Band(x=x[known], lower=y - margin, upper=y + margin), runs[known])
        marks: list[Any] = [Rule(at=0.0), band, by_run(Line(x=x[known], y=y), runs[known])]
        panels.append(Panel(marks=marks, title=result.regressors[j]))
    if not panels:
        raise ModelError(f"the equation of '{names[chosen[0]]}' has no coefficients to draw.")
    return Chart(
        panels=panels,
        columns=grid_columns(panels),
        title=f"Recursive estimates: {names[chosen[0]]}",
        caption="OLS on the rows up to each date, with pointwise 95% intervals.",
    )
