"""Variance shares: stacked for each variable, or as curves if they have bands or overlays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import selection
from causalvar.dynamics.by_horizon import Paths
from causalvar.present.chart import (
    Band,
    Chart,
    Panel,
    colour,
    display_title,
    grid_columns,
    names_and_shocks,
)
from causalvar.present.charts import responses


def chart(
    result: Paths,
    shock: Any = None,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    beside: Mapping[str, Paths] | None = None,
    name: str = "estimate",
    beside_bands: bool = True,
) -> Chart:
    """One panel for each variable."""
    if result.bands or beside or result.least is not None:
        return responses.chart(result, shock, response, labels, beside, name, beside_bands)
    shocks = selection(shock, result.shock_names, "shock")
    shown, shown_shocks = names_and_shocks(result, labels)
    x = np.array(result.horizons, float)
    panels = []
    for i in selection(response, result.names, "response"):
        tops = np.cumsum(result.point[:, i, shocks], axis=1)
        marks: list[Any] = [
            Band(
                x=x,
                lower=top - result.point[:, i, j],
                upper=top,
                label=f"{shown_shocks[j]} shock",
                colour=colour(j),
                opacity=0.9,
            )
            for j, top in zip(shocks, tops.T, strict=True)
        ]
        panels.append(
            Panel(
                marks=marks,
                title=shown[i],
                x_label=responses.horizon_label(result),
                y_range=(0.0, 1.0),
            )
        )
    return Chart(
        panels=panels, columns=grid_columns(panels), title=display_title(result._title, labels)
    )
