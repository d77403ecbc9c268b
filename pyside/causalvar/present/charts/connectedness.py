"""Connectedness: what each variable receives from each other one, and its net."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.dynamics.connectedness import Connectedness
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Points,
    Rule,
    display_names,
    grid_columns,
)


def chart(result: Connectedness, labels: Mapping[str, str] | None = None) -> Chart:
    """One panel for each receiver, and one for the nets."""
    shown, frame = display_names(result.names, labels), result.to_frame()
    k = len(shown)
    titles = [*(f"{name} receives from" for name in shown), "Given less received"]
    panels = [_panel(frame[i * k : (i + 1) * k], shown, title) for i, title in enumerate(titles)]
    lines = f" Lines: {result.method}" if result.method else ""
    return Chart(
        panels=panels,
        columns=min(grid_columns(panels), 2 if k <= 5 else 1),
        title=f"Connectedness at {result.steps} steps: {result.total:.1f}% in all",
        caption=f"Dots: generalised shares, in percent. Shaded: their range by order.{lines}",
    )


def _panel(rows: pd.DataFrame, names: list[str], title: str) -> Panel:
    marks: list[Any] = [Rule(at=0.0)]
    for place, row in enumerate(rows.itertuples()):
        if row.measure == "share":
            ends: dict[str, Any] = {"lower": np.full(2, row.least), "upper": np.full(2, row.most)}
            marks.append(Band(x=place + np.array([-0.3, 0.3]), opacity=0.35, **ends))
        if "lower" in rows:
            marks.append(
                Line(
                    x=np.full(2, float(place)),
                    y=np.array([row.lower, row.upper]),
                    colour=INK,
                    width=0.8,
                )
            )
    marks.append(
        Points(x=np.arange(len(rows), dtype=float), y=rows["point"].to_numpy(), colour=INK)
    )
    ticks = {float(place): name for place, name in enumerate(names)}
    return Panel(marks=marks, title=title, x_ticks=ticks, x_range=(-0.5, len(rows) - 0.5))
