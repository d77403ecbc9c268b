"""Cases: a few on top of one another, and many dates as paths over time."""

import dataclasses
import inspect
from typing import Any

import numpy as np

from causalvar.cases.result import Cases
from causalvar.core.errors import ModelError, listed
from causalvar.core.notes import code_of
from causalvar.present.chart import (
    INK,
    MUTED,
    PALETTE,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    chart_of,
    colour,
)
from causalvar.present.charts import by_date

_MOST_OVERLAID, _MOST_SHADED = 6, 3
_CAPTIONED = ("drift_is_chance", "drift_untested")
_STYLES = ("solid", "dashed", "dotted")


def chart(result: Cases, **options: Any) -> Chart:
    """The cases' own picture, with its options; or, for many dates, one over time."""
    picture = _picture(result, options)
    said = [note for note in result.notes if code_of(note) in _CAPTIONED]
    return dataclasses.replace(picture, caption=" ".join([picture.caption, *said]).strip())


def _picture(result: Cases, options: dict[str, Any]) -> Chart:
    build = by_date.picture_for(result)
    if build and (len(result) > _MOST_OVERLAID or options.keys() & by_date.OWN_OPTIONS):
        known = list(inspect.signature(build).parameters)[1:]
        if unknown := sorted(options.keys() - set(known)):
            raise ModelError(
                f"a plot of paths over time has no option '{unknown[0]}'. It takes {listed(known)}."
            )
        return build(result, **options)
    if result._noun == "date" and result._are_many:
        raise ModelError(
            "these cases have no picture over time. Plot their responses, shares, connectedness, "
            "Granger tests or Geweke's measures, or one case at a time."
        )
    charts = {label: chart_of(each, **options) for label, each in result._by_text().items()}
    first = next(iter(charts.values()))
    if not isinstance(first, Chart) or any(
        not isinstance(each, Chart) or len(each.panels) != len(first.panels)
        for each in charts.values()
    ):
        raise ModelError(
            "these cases' pictures cannot lie on top of one another. Plot one case at a time."
        )
    overlaid = _overlaid(charts, first, f"{first.title}, by {result._noun}")
    if "mean" not in result._parts:
        return overlaid
    return _with_mean(overlaid, chart_of(result.mean, **options))


def _with_mean(units: Chart, mean: Any) -> Chart:
    """The units' lines without their bands, under their mean with its own."""
    panels = []
    for panel, own in zip(units.panels, mean.panels, strict=True):
        lines = [mark for mark in panel.marks if not isinstance(mark, Band)]
        marks = [mark for mark in own.marks if isinstance(mark, Band)] + lines
        marks += [
            dataclasses.replace(mark, colour=INK, width=2.2, label="mean")
            for mark in own.marks
            if isinstance(mark, Line)
        ]
        panels.append(dataclasses.replace(panel, marks=marks))
    return dataclasses.replace(units, panels=panels, caption=mean.caption)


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
