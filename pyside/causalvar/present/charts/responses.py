"""Responses: one panel for each response and shock."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import flag, selection
from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.types import Array
from causalvar.dynamics.by_horizon import Paths
from causalvar.dynamics.irf import Responses
from causalvar.present.chart import (
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    display_title,
    grid_columns,
    names_and_shocks,
)

_STYLES = ("solid", "dashed", "dotted")
# From this many shocks on, a row shares one scale, so that they compare in size.
_SHARED_FROM = 4


def chart(
    result: Paths,
    shock: Any = None,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    beside: Mapping[str, Paths] | None = None,
    name: str = "estimate",
    beside_bands: bool = True,
    corrected: bool = False,
) -> Chart:
    """Responses in rows and shocks in columns; ``name`` is the result's own entry in the legend."""
    shocks = selection(shock, result.shock_names, "shock")
    responses = selection(response, result.names, "response")
    shown, shown_shocks = names_and_shocks(result, labels)
    others = _checked_overlays(result, beside, responses, shocks)
    if not flag(beside_bands, "beside_bands"):
        others = {label: dataclasses.replace(other, bands={}) for label, other in others.items()}
    if flag(corrected, "corrected"):
        result, others = (
            _corrected(result),
            {label: _corrected(each) for label, each in others.items()},
        )
    wrapped = len(shocks) == 1 or len(responses) == 1
    panels = []
    for i in responses:
        for j in shocks:
            marks: list[Any] = [Rule(at=0.0), *_marks(result, i, j, name if others else "")]
            for place, (label, other) in enumerate(others.items(), start=1):
                if cell := _same_cell(result, i, j, other):
                    marks += _overlay(other, *cell, place, label)
            if wrapped:
                title, side = f"{shown_shocks[j]} shock on {shown[i]}", ""
            else:
                title = f"{shown_shocks[j]} shock" if i == responses[0] else ""
                side = shown[i] if j == shocks[0] else ""
            panels.append(Panel(marks=marks, title=title, y_label=side))
    columns = grid_columns(panels) if wrapped else len(shocks)
    together = columns if not wrapped and columns >= _SHARED_FROM else 1
    groups = (panels[start : start + together] for start in range(0, len(panels), together))
    panels = [panel for group in groups for panel in _on_one_scale(group)]
    panels[-columns:] = [
        dataclasses.replace(panel, x_label=horizon_label(result)) for panel in panels[-columns:]
    ]
    title, caption = display_title(result._title, labels), _caption(result, others, corrected)
    return Chart(panels=panels, columns=columns, title=title, caption=caption)


def horizon_label(result: Paths) -> str:
    """The horizontal axis' label, in the data's unit if that is known."""
    if result._first_horizon:
        return f"{result._period or 'step'}s ahead"
    return f"{result._period}s" if result._period else "horizon"


def _corrected(result: Paths) -> Paths:
    return (
        result if result.corrected is None else dataclasses.replace(result, point=result.corrected)
    )


def _caption(result: Paths, others: dict[str, Paths], corrected: bool) -> str:
    edges = [
        f"Thin lines, {label}: {100 * other.level:g}% bands."
        for label, other in others.items()
        if other.level
    ]
    parts = [f"Shaded: {result.method}" if edges and result.bands else result.method, *edges]
    if result._inner is not None:
        parts.append("Darker: the usual band. Dotted: the identified set at the estimate.")
    elif result.least is not None:
        parts.append("Darker: the range that the assumptions leave at the estimate.")
    if any(np.isinf(ends).any() for ends in result.bands.values()):
        parts.append("A band that reaches the panel's edge is unbounded.")
    if corrected and result.corrected is not None:
        parts.append("The line is corrected for bias.")
    return " ".join(parts).strip()


def _on_one_scale(panels: list[Panel]) -> list[Panel]:
    """Panels with one range that holds all their finite values, and infinite ends at its edges."""
    marks = [mark for panel in panels for mark in panel.marks]
    curves = [getattr(mark, part, [0.0]) for mark in marks for part in ("y", "lower", "upper")]
    values = np.concatenate(curves)
    finite = values[np.isfinite(values)]
    if len(panels) == 1 and len(finite) == len(values):
        return panels
    margin = (0.5 if np.isinf(values).any() else 0.05) * np.ptp(finite) or 1.0
    y_range = (float(finite.min() - margin), float(finite.max() + margin))

    def bounded(mark: Any) -> Any:
        if isinstance(mark, Band):
            ends = {end: getattr(mark, end).clip(*y_range) for end in ("lower", "upper")}
            return dataclasses.replace(mark, **ends)
        if isinstance(mark, Line):
            return dataclasses.replace(mark, y=np.where(np.isinf(mark.y), np.nan, mark.y))
        return mark

    return [
        dataclasses.replace(panel, y_range=y_range, marks=list(map(bounded, panel.marks)))
        for panel in panels
    ]


def _same_cell(result: Paths, i: int, j: int, other: Paths) -> tuple[int, int] | None:
    """Where another result has this cell. Two lone shocks match, whatever their names."""
    response, shock = result.names[i], result.shock_names[j]
    if len(result.shock_names) == len(other.shock_names) == 1:
        shock = other.shock_names[0]
    if response not in other.names or shock not in other.shock_names:
        return None
    return other.names.index(response), other.shock_names.index(shock)


def _checked_overlays(
    result: Paths, beside: Any, responses: list[int], shocks: list[int]
) -> dict[str, Paths]:
    others = {} if beside is None else beside
    if not isinstance(others, Mapping) or any(
        not isinstance(other, Paths)
        or isinstance(other, Responses) != isinstance(result, Responses)
        for other in others.values()
    ):
        raise ModelError(
            'beside maps labels to results of the same kind, as in {"1984 on": other}.'
        )
    for label, other in others.items():
        pairs = [((i, j), _same_cell(result, i, j, other)) for i in responses for j in shocks]
        shared = [(ours, theirs) for ours, theirs in pairs if theirs]
        if not shared:
            raise ModelError(
                f"beside['{label}'] has none of the panels shown: its variables are "
                f"{listed(other.names)}, and its shocks {listed(other.shock_names)}."
            )
        if unlike := {
            way for ours, theirs in shared for way in _differences(result, ours, other, theirs)
        }:
            warn(
                f"beside['{label}'] differs in {listed(sorted(unlike), quote=False)}, so the "
                "curves are not of the same thing. Give both the same size= and cumulative=."
            )
    return {str(label): other for label, other in others.items()}


def _differences(one: Any, cell: tuple[int, int], other: Any, its: tuple[int, int]) -> list[str]:
    ways, name = [], one.names[cell[0]]
    if (name in one.cumulative) != (name in other.cumulative):
        ways.append("what is cumulated")
    if None not in (one._period, other._period) and one._period != other._period:
        ways.append("the length of a period")
    known = isinstance(one, Responses) and one._sizes is not None and other._sizes is not None
    if known and not np.isclose(one._sizes[cell[1]], other._sizes[its[1]], equal_nan=True):
        ways.append("the size of the shock")
    return ways


def _marks(result: Paths, i: int, j: int, label: str) -> list[Any]:
    x = np.array(result.horizons, float)

    def area(lower: Array, upper: Array, opacity: float = Band.opacity) -> Band:
        return Band(x=x, lower=lower[:, i, j], upper=upper[:, i, j], opacity=opacity)

    marks: list[Any] = []
    for level, (lower, upper) in result.bands.items():
        below, above = (result.gaps or {}).get(level, (np.nan, np.nan))
        if np.isnan(below).all():
            marks.append(area(lower, upper))
        else:
            # Two rays, which meet at the estimate wherever nothing lies between them.
            below, above = (np.where(np.isnan(end), result.point, end) for end in (below, above))
            marks += [area(lower, below), area(above, upper)]
    if result.least is not None and result.most is not None:
        marks.append(area(*(result._inner or (result.least, result.most)), opacity=0.35))
        if result._inner is not None:
            ends = (result.least, result.most)
            marks += [Line(x=x, y=end[:, i, j], style="dotted", width=1.0) for end in ends]
    return [*marks, Line(x=x, y=result.point[:, i, j], label=label, width=1.8)]


def _overlay(result: Paths, i: int, j: int, place: int, label: str) -> list[Line]:
    """Lines alone, since shaded areas on top of one another cannot be told apart."""
    look: dict[str, Any] = {"colour": colour(place), "style": _STYLES[place % 3]}
    x, ends = np.array(result.horizons, float), next(iter(result.bands.values()), ())
    edges = [Line(x=x, y=end[:, i, j], width=0.5, **look) for end in ends]
    return [*edges, Line(x=x, y=result.point[:, i, j], label=label, width=1.2, **look)]
