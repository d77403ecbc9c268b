"""A historical decomposition: the shocks' contributions, stacked on either side of zero."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import selection
from causalvar.core.errors import ModelError
from causalvar.data.dates.labels import rows_between, span
from causalvar.dynamics.historical import HistoricalDecomposition
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    names_and_shocks,
    time_axis,
)

# More dates than any page can show apart.
_MOST_ROWS = 2_000


def chart(
    result: HistoricalDecomposition,
    shock: Any = None,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    start: Any = None,
    end: Any = None,
) -> Chart:
    """One panel for each variable, from ``start`` to ``end``."""
    shocks = selection(shock, result.shock_names, "shock")
    shown, shown_shocks = names_and_shocks(result, labels)
    index = result.baseline.index
    rows = np.flatnonzero(rows_between(index, start, end))
    if len(rows) < 2:
        raise ModelError(f"start and end leave fewer than two rows; the dates run {span(index)}.")
    stride = -(-len(rows) // _MOST_ROWS)
    rows = rows[::stride]
    x = time_axis(index)[rows]
    panels = []
    for i in selection(response, result.names, "response"):
        parts = result.contributions[rows, i]
        marks: list[Any] = []
        for side in (np.maximum(parts[:, shocks], 0), np.minimum(parts[:, shocks], 0)):
            for j, part, edge in zip(shocks, side.T, side.cumsum(axis=1).T, strict=True):
                lower, upper = np.sort([edge - part, edge], axis=0)
                label = f"{shown_shocks[j]} shock"
                marks.append(
                    Band(x=x, lower=lower, upper=upper, label=label, colour=colour(j), opacity=0.85)
                )
        total = Line(x=x, y=parts.sum(axis=1), label="data less baseline", colour=INK, width=1.1)
        panels.append(Panel(marks=[*marks, Rule(at=0.0), total], title=shown[i]))
    return Chart(
        panels=panels,
        columns=1 if len(panels) <= 4 else 2,
        title=result._title,
        caption=f"One row in {stride:,} is drawn." * (stride > 1),
    )
