"""A picture as plain data, so that matplotlib and R's graphics draw the same thing.

A result names its module in ``present.charts``, whose ``chart(result, **options)`` builds one.
"""

import dataclasses
import importlib
import inspect
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, listed
from causalvar.core.labels import relabelled
from causalvar.core.record import record
from causalvar.core.result import Result
from causalvar.core.types import Array

INK, MUTED = "#1a1a1a", "#8c8c8c"
# Okabe and Ito's colours, then some of Tol's: both sets are safe for colour-blind readers.
PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9",
    "#332288", "#999933", "#882255", "#BBBBBB", "#F0E442", "#444444",
)  # fmt: skip

# Every picture takes these options.
_TEXTS = ("title", "caption")


def colour(place: int) -> str:
    """The colour of the series in this place."""
    return PALETTE[place % len(PALETTE)]


@record
class Line:
    """A curve. ``style`` is ``solid``, ``dashed`` or ``dotted``."""

    x: Array
    y: Array
    label: str = ""
    colour: str = PALETTE[0]
    style: str = "solid"
    width: float = 1.5


@record
class Band:
    """The area between two curves."""

    x: Array
    lower: Array
    upper: Array
    label: str = ""
    colour: str = PALETTE[0]
    opacity: float = 0.18


@record
class Points:
    """Dots."""

    x: Array
    y: Array
    label: str = ""
    colour: str = PALETTE[0]
    size: float = 3.5


@record
class Rule:
    """A thin line across the panel, at a height or (if ``vertical``) at a place."""

    at: float
    vertical: bool = False
    colour: str = MUTED
    style: str = "solid"


@record
class Panel:
    """One pair of axes. Ticks map places to their labels; a reversed ``x_range`` flips the axis."""

    marks: list[Line | Band | Points | Rule]
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_ticks: dict[float, str] | None = None
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    log_x: bool = False


@record
class Chart:
    """A grid of panels, row by row. Marks with a label share one legend."""

    panels: list[Panel]
    columns: int = 1
    title: str = ""
    caption: str = ""


@record
class Node:
    """A label, in 9 points, in a rounded box of this size; with a width of 0 it has no box.

    Places and sizes are in inches, with y upward.
    """

    x: float
    y: float
    label: str
    colour: str = INK
    width: float = 0.0
    height: float = 0.0


@record
class Edge:
    """A quadratic curve between the centres of two nodes, by their places in the list.

    ``bend`` moves the control point from the middle to the right of the way from start to end,
    as a share of the distance. The label, in 8 points, stands at the parameter ``label_at``.
    """

    start: int
    end: int
    head: bool = True
    label: str = ""
    colour: str = INK
    style: str = "solid"
    width: float = 1.3
    bend: float = 0.0
    label_at: float = 0.5


@record
class Diagram:
    """A graph. ``legend`` holds one edge for each look that needs explaining, with its label."""

    nodes: list[Node]
    edges: list[Edge]
    legend: list[Edge] = dataclasses.field(default_factory=list)
    title: str = ""
    caption: str = ""


def chart_of(result: Result, **options: Any) -> Chart | Diagram:
    """The picture of a result."""
    if result._chart is None:
        raise ModelError("this kind of result has no picture. Print it, or use to_frame().")
    build = importlib.import_module(f"causalvar.present.charts.{result._chart}").chart
    known = [*list(inspect.signature(build).parameters)[1:], *_TEXTS]
    # Cases pass their options on, to be checked by the picture of one.
    if "options" not in known and (unknown := [name for name in options if name not in known]):
        raise ModelError(
            f"this plot has no option {listed(unknown, 'or')}. It takes {listed(known)}."
        )
    texts = {name: str(options.pop(name) or "") for name in _TEXTS if name in options}
    chart = build(result, **options)
    return dataclasses.replace(chart, **texts)


def names_and_shocks(result: Any, labels: Mapping[str, str] | None) -> list[list[str]]:
    """What to show for a result's variables, and for its shocks; ``labels`` may name either."""
    return relabelled(labels, result.names, result.shock_names)


def display_names(names: list[str], labels: Mapping[str, str] | None) -> list[str]:
    """The variables' names, with those in ``labels`` replaced."""
    return relabelled(labels, names)[0]


def display_title(title: str, labels: Mapping[str, str] | None) -> str:
    """A result's title, with labels for the names that it lists."""
    if not labels:
        return title
    names = "|".join(map(re.escape, sorted(map(str, labels), key=len, reverse=True)))
    listing = rf"(?:(?<=for )|(?<=, )|(?<=and )|(?<=\()|(?<=unit of ))({names})(?=,| and|\)|$)"
    return re.sub(listing, lambda found: str(labels[found[1]]), title)


def time_axis(index: pd.Index) -> Array:
    """Dates as years with decimals; other labels as numbers."""
    if isinstance(index, pd.PeriodIndex):
        index = index.asfreq("D", how="start")
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return np.asarray(index.year + (index.day_of_year - 1) / (365 + index.is_leap_year), float)
    return np.asarray(index if pd.api.types.is_numeric_dtype(index) else range(len(index)), float)


def gapped(values: Array, starts: Sequence[int] | Array) -> Array:
    """Rows with one of NaN before each of these, so that no curve or area joins two runs."""
    return np.insert(np.asarray(values, float), np.asarray(starts, int), np.nan, axis=0)


def grid_columns(panels: Sequence[Panel]) -> int:
    """A number of columns that suits panels with no order of their own."""
    return 1 if len(panels) == 1 else 2 if len(panels) in (2, 4) else 3
