"""A historical decomposition: the shocks' contributions, stacked on either side of zero."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import flag, positions, selection
from causalvar.core.errors import ModelError
from causalvar.core.labels import relabelled
from causalvar.core.notes import code_of
from causalvar.core.types import Array
from causalvar.dynamics.historical import HISTORY_BANDS, HistoricalDecomposition
from causalvar.io.dates.labels import rows_between, span
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    display_title,
    gapped,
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
    split: bool = False,
    exog: bool = False,
    unit: Any = None,
) -> Chart:
    """One panel for each variable, or if ``split`` for each variable and shock."""
    chosen = selection(shock, result.shock_names, "shock")
    outside = (result.exog or {}) if flag(exog, "exog") else {}
    shown, shocks, columns = relabelled(labels, result.names, result.shock_names, list(outside))
    sources = [*(f"{name} shock" for name in shocks), *columns]
    chosen += range(len(shocks), len(sources))
    index, (own, whose) = result._dates, _rows_of_unit(result, unit)
    rows = own[rows_between(index[own], start, end)]
    if len(rows) < 2:
        raise ModelError(f"start and end leave fewer than two rows; the dates run {span(index)}.")
    stride = -(-len(rows) // _MOST_ROWS)
    rows = rows[::stride]
    x, parts = time_axis(index)[rows], np.dstack([result.contributions, *outside.values()])[rows]
    edges = np.flatnonzero(np.diff(np.searchsorted(result._starts or [], rows, "right"))) + 1
    x, parts = gapped(x, edges), gapped(parts, edges)
    ends = [gapped(end[rows], edges) for end in (result.lower, result.upper) if end is not None]
    panels, captions = [], [f"One row in {stride:,} is drawn."] if stride > 1 else []
    for i in selection(response, result.names, "response"):
        total = Line(
            x=x, y=parts[:, i].sum(axis=1), label="data less baseline", colour=INK, width=1.1
        )
        for group in [[j] for j in chosen] if flag(split, "split") else [chosen]:
            names = [""] * len(sources) if split else sources
            marks: list[Any] = _stacked(x, parts[:, i], group, names)
            if ends and len(group) == 1 and (j := group[0]) < len(shocks):
                look: dict[str, Any] = {"x": x, "colour": colour(j)}
                marks = [
                    Band(lower=ends[0][:, i, j], upper=ends[1][:, i, j], opacity=0.3, **look),
                    Line(y=parts[:, i, j], label=names[j], **look),
                ]
                captions += [note for note in result.notes if code_of(note) == HISTORY_BANDS]
            title = f"{sources[group[0]]} in {shown[i]}" if split else shown[i]
            panels.append(Panel(marks=[*marks, Rule(at=0.0), total], title=title))
    return Chart(
        panels=panels,
        columns=1 if len(panels) <= 4 else 2,
        title=display_title(result._title, labels) + whose,
        caption=" ".join(dict.fromkeys(captions)),
    )


def _rows_of_unit(result: HistoricalDecomposition, unit: Any) -> tuple[Array, str]:
    """The rows to draw, and what the title says of them; by default a panel's first unit."""
    if not result._is_panel:
        if unit is not None:
            raise ModelError("unit is for a model fitted with by=.")
        return np.arange(len(result.baseline)), ""
    units = result.baseline.index.get_level_values(0).map(str)
    known = list(units.unique())
    chosen = known[0 if unit is None else positions([unit], known, "unit")[0]]
    return np.flatnonzero(units == chosen), f": {chosen}"


def _stacked(x: Array, parts: Array, chosen: list[int], names: list[str]) -> list[Band]:
    marks = []
    for side in (np.maximum(parts[:, chosen], 0), np.minimum(parts[:, chosen], 0)):
        for j, part, edge in zip(chosen, side.T, side.cumsum(axis=1).T, strict=True):
            lower, upper = np.sort([edge - part, edge], axis=0)
            marks.append(
                Band(x=x, lower=lower, upper=upper, label=names[j], colour=colour(j), opacity=0.85)
            )
    return marks
