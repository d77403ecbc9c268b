"""Cases: a few on top of one another, and many dates as paths over time."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases
from causalvar.core.arguments import as_list, selection
from causalvar.core.errors import ModelError
from causalvar.dynamics.by_horizon import Paths
from causalvar.io.dates.labels import has_dates
from causalvar.present.chart import (
    MUTED,
    PALETTE,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    chart_of,
    colour,
    display_title,
    grid_columns,
    names_and_shocks,
    time_axis,
)

_MOST_OVERLAID, _MOST_SHADED = 6, 3
_STYLES = ("solid", "dashed", "dotted")


def chart(result: Cases, **options: Any) -> Chart:
    """The cases' own picture, with its options. Paths over time also take ``horizons``."""
    by_date = has_dates(pd.Index(result.labels)) and isinstance(result.values()[0], Paths)
    if by_date and (len(result) > _MOST_OVERLAID or "horizons" in options):
        if unknown := sorted(options.keys() - {"shock", "response", "horizons", "labels"}):
            raise ModelError(f"a plot of paths over time has no option '{unknown[0]}'.")
        return _over_time(result, **options)
    charts = {label: chart_of(each, **options) for label, each in result._by_text().items()}
    first = next(iter(charts.values()))
    if not isinstance(first, Chart) or any(
        not isinstance(each, Chart) or len(each.panels) != len(first.panels)
        for each in charts.values()
    ):
        raise ModelError(
            "these cases' pictures cannot lie on top of one another. Plot one case at a time."
        )
    return _overlaid(charts, first, f"{first.title}, by {result._noun}")


def _overlaid(charts: dict[str, Any], first: Chart, title: str) -> Chart:
    panels = []
    for place, panel in enumerate(first.panels):
        own = [each.panels[place] for each in charts.values()]
        marks: list[Any] = [mark for mark in panel.marks if isinstance(mark, Rule)]
        for turn, (label, each) in enumerate(zip(charts, own, strict=True)):
            marks += _in_colour(each, label, turn, len(charts))
        ranges = [each.y_range for each in own]
        y_range = None if None in ranges else (min(np.ravel(ranges)), max(np.ravel(ranges)))
        panels.append(dataclasses.replace(panel, marks=marks, y_range=y_range))
    caption = first.caption if len(charts) <= _MOST_SHADED else ""
    return dataclasses.replace(first, panels=panels, title=title, caption=caption)


def _in_colour(panel: Panel, label: str, turn: int, count: int) -> list[Any]:
    """A case's marks in its colour. Among many, it has no bands, and among very many no name."""
    named = count <= len(PALETTE)
    marks: list[Any] = []
    series = {mark.label: None for mark in panel.marks if isinstance(mark, Line) and mark.label}
    for mark in panel.marks:
        if isinstance(mark, Rule) or (isinstance(mark, Band) and count > _MOST_SHADED):
            continue
        look: dict[str, Any] = {"colour": colour(turn) if named else MUTED, "label": ""}
        if isinstance(mark, Line):
            look["label"] = ", ".join(filter(None, [label, mark.label])) if named else ""
            look["width"] = mark.width if count <= _MOST_SHADED else 0.9
            if mark.label:
                look["style"] = _STYLES[list(series).index(mark.label) % len(_STYLES)]
        marks.append(dataclasses.replace(mark, **look))
    return marks


def _over_time(
    result: Cases,
    shock: Any = None,
    response: Any = None,
    horizons: Any = None,
    labels: Any = None,
) -> Chart:
    """Each response by date, at a few horizons; with one horizon, with its band."""
    every, x = result.values(), time_axis(pd.Index(result.labels))
    first = every[0]
    usual = [h for h in (first.horizons[0], 4, 8, 20) if h in first.horizons]
    rows = first._rows(usual if horizons is None else as_list(horizons))
    names, shocks = names_and_shocks(first, labels)
    points = np.array([each.point for each in every])
    banded = len(rows) == 1 and all(each.bands for each in every)
    panels = []
    for i in selection(response, first.names, "response"):
        for j in selection(shock, first.shock_names, "shock"):
            marks: list[Any] = [Rule(at=0.0)]
            for level in first.bands if banded else ():
                lower, upper = np.array([each.bands[level] for each in every]).swapaxes(0, 1)
                marks.append(
                    Band(x=x, lower=lower[:, rows[0], i, j], upper=upper[:, rows[0], i, j])
                )
            for turn, row in enumerate(rows):
                label = f"horizon {first.horizons[row]}"
                marks.append(Line(x=x, y=points[:, row, i, j], label=label, colour=colour(turn)))
            panels.append(Panel(marks=marks, title=f"{shocks[j]} shock on {names[i]}"))
    columns = len(shocks) if shock is None and response is None else grid_columns(panels)
    title = f"{display_title(first._title, labels)}, by date"
    return Chart(
        panels=panels, columns=columns, title=title, caption=first.method if banded else ""
    )
