"""Responses: one panel for each response and shock."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import positions, selection
from causalvar.core.errors import ModelError
from causalvar.dynamics.by_horizon import Paths
from causalvar.present.chart import (
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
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
) -> Chart:
    """Responses in rows and shocks in columns; ``name`` is the result's own entry in the legend."""
    shocks = selection(shock, result.shock_names, "shock")
    responses = selection(response, result.names, "response")
    shown, shown_shocks = names_and_shocks(result, labels)
    others = _checked_overlays(result, beside)
    wrapped = len(shocks) == 1 or len(responses) == 1
    panels = []
    for i in responses:
        for j in shocks:
            marks: list[Any] = [Rule(at=0.0), *_marks(result, i, j, 0, name if others else "")]
            for place, (label, other) in enumerate(others.items(), start=1):
                row = positions([result.names[i]], other.names, f"beside['{label}']")[0]
                column = positions(
                    [result.shock_names[j]], other.shock_names, f"beside['{label}']"
                )[0]
                marks += _marks(other, row, column, place, label)
            if wrapped:
                title, side = f"{shown_shocks[j]} shock on {shown[i]}", ""
            else:
                title = f"{shown_shocks[j]} shock" if i == responses[0] else ""
                side = shown[i] if j == shocks[0] else ""
            panels.append(Panel(marks=marks, title=title, y_label=side))
    columns = grid_columns(panels) if wrapped else len(shocks)
    if not wrapped and columns >= _SHARED_FROM:
        rows = (panels[start : start + columns] for start in range(0, len(panels), columns))
        panels = [panel for row in rows for panel in _on_one_scale(row)]
    panels[-columns:] = [
        dataclasses.replace(panel, x_label="horizon") for panel in panels[-columns:]
    ]
    edges = [
        f"Thin lines, {label}: {100 * other.level:g}% bands."
        for label, other in others.items()
        if other.level
    ]
    caption = " ".join(
        [f"Shaded: {result.method}" if edges and result.bands else result.method, *edges]
    )
    return Chart(panels=panels, columns=columns, title=result._title, caption=caption.strip())


def _on_one_scale(row: list[Panel]) -> list[Panel]:
    marks = [mark for panel in row for mark in panel.marks]
    curves = [getattr(mark, part, [0.0]) for mark in marks for part in ("y", "lower", "upper")]
    low, high = min(map(np.min, curves)), max(map(np.max, curves))
    margin = 0.05 * (high - low) or 1.0
    y_range = (float(low - margin), float(high + margin))
    return [dataclasses.replace(panel, y_range=y_range) for panel in row]


def _checked_overlays(result: Paths, beside: Any) -> dict[str, Paths]:
    others = {} if beside is None else beside
    if not isinstance(others, Mapping) or any(
        type(other) is not type(result) for other in others.values()
    ):
        raise ModelError(
            'beside maps labels to results of the same kind, as in {"1984 on": other}.'
        )
    return {str(label): other for label, other in others.items()}


def _marks(result: Paths, i: int, j: int, place: int, label: str) -> list[Any]:
    x, shade, style = np.array(result.horizons, float), colour(place), _STYLES[place % 3]
    bands = [(lower[:, i, j], upper[:, i, j]) for lower, upper in result.bands.values()]
    marks: list[Any] = [Band(x=x, lower=low, upper=high, colour=shade) for low, high in bands]
    if place:
        # Shaded areas on top of one another cannot be told apart.
        marks = [
            Line(x=x, y=end, colour=shade, style=style, width=0.5)
            for ends in bands[:1]
            for end in ends
        ]
    width = 1.2 if place else 1.8
    return [
        *marks,
        Line(x=x, y=result.point[:, i, j], label=label, colour=shade, style=style, width=width),
    ]
