"""Every pair's feedback against the period: one panel for each effect, one curve for each cause."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.causality.pairs import ordered_pairs
from causalvar.causality.periods import checked_frequencies
from causalvar.causality.table import CausalityTable
from causalvar.core.arguments import selection
from causalvar.present.chart import Chart, Line, Panel, colour, display_names, grid_columns
from causalvar.present.charts.feedback import period_axis


def chart(
    result: CausalityTable, effect: Any = None, labels: Mapping[str, str] | None = None
) -> Chart:
    """A curve is bold if its Granger test rejects at 5%."""
    names, shown = result.names, display_names(result.names, labels)
    effects = selection(effect, names, "effect")
    x = checked_frequencies(None)
    spectra, significant = result._spectra(x), result.table["pvalue"].to_numpy() < 0.05
    curves: dict[int, list[Any]] = {place: [] for place in range(len(names))}
    for (cause, place), y, bold in zip(
        ordered_pairs(len(names)), spectra, significant, strict=True
    ):
        label = f"from {shown[cause]}"
        curves[place].append(
            Line(x=x, y=y, label=label, colour=colour(cause), width=1.9 if bold else 0.6)
        )
    panels = []
    for place in effects:
        heights = np.concatenate([line.y for line in curves[place]])
        top = 1.08 * float(heights[np.isfinite(heights)].max()) or 1.0
        panels.append(
            Panel(
                marks=curves[place],
                title=f"to {shown[place]}",
                y_range=(0.0, top),
                **period_axis(result._unit),
            )
        )
    return Chart(
        panels=panels,
        columns=grid_columns(panels),
        title="Feedback by period, given all other variables",
        caption="Bold: the Granger test rejects at 5%.",
    )
