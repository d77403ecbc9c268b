"""Standardised residuals and their autocorrelations."""

import math
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.diagnostics.diagnose import Diagnosis
from causalvar.present.chart import Band, Chart, Line, Panel, Points, Rule, colour
from causalvar.present.charts.runs import by_run, runs_on_axis

_MOST_POINTS = 4_000


def chart(result: Diagnosis) -> Chart:
    """One row for each variable."""
    resid, outliers = result._resid, result.outliers
    (x, runs), lags = runs_on_axis(resid.index), np.arange(1.0, len(result._correlogram) + 1)
    ends, margin = np.array([0.5, lags[-1] + 0.5]), np.full(2, 1.96 / math.sqrt(len(x)))
    breaks = []
    if "break" in result.advice:
        at = x[resid.index.get_indexer_for([result.break_date])[0]]
        breaks = [Rule(at=float(at), vertical=True, colour=colour(1), style="dashed")]
    panels = []
    for name, correlations in zip(resid.columns, result._correlogram.T, strict=True):
        z = resid[name].to_numpy()
        largest = np.argsort(-np.abs(z))[: int((outliers["variable"] == name).sum())]
        shown = _extremes(z)
        series: list[Any] = [
            by_run(Line(x=x[shown], y=z[shown], width=0.8), runs[shown]),
            Points(x=x[largest], y=z[largest], colour=colour(1), size=4.5),
        ]
        dots: list[Any] = [
            Band(x=ends, lower=-margin, upper=margin),
            Points(x=lags, y=correlations),
        ]
        top, bottom = name == resid.columns[0], name == resid.columns[-1]
        panels += [
            Panel(
                marks=[Rule(at=0.0), *breaks, *series],
                title=("residuals" if top else ""),
                y_label=name,
            ),
            Panel(
                marks=[Rule(at=0.0), *dots],
                title=("autocorrelations" if top else ""),
                x_label=("lag" if bottom else ""),
            ),
        ]
    caption = "Residuals in standard deviations, the largest marked; 95% band of white noise."
    caption += " The dashed line is the break." if breaks else ""
    return Chart(panels=panels, columns=2, title="Diagnostics", caption=caption)


def _extremes(values: Array) -> Array:
    """The rows of the lowest and highest value in each run: all that a long series shows."""
    runs = np.array_split(np.arange(len(values)), min(len(values), _MOST_POINTS // 2))
    return np.unique([[run[values[run].argmin()], run[values[run].argmax()]] for run in runs])
