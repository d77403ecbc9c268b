"""A counterfactual: each response against its baseline, their difference, and the shocks needed."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import selection
from causalvar.core.labels import relabelled
from causalvar.policy.result import Counterfactual
from causalvar.present.chart import (
    MUTED,
    Band,
    Chart,
    Line,
    Panel,
    Points,
    Rule,
    colour,
    display_title,
)
from causalvar.present.charts.responses import horizon_label


def chart(
    result: Counterfactual, response: Any = None, labels: Mapping[str, str] | None = None
) -> Chart:
    """A row for each response, and a last panel for the policy shocks."""
    shown, _, policy = relabelled(labels, result.names, result.shock_names, list(result.needed))
    x, difference, panels = np.array(result.horizons, float), result.difference, []
    for i in selection(response, result.names, "response"):
        usual = result.baseline.point[:, i, 0]
        both: list[Any] = [
            Line(x=x, y=usual, label="baseline", colour=MUTED, style="dashed"),
            Line(x=x, y=result.point[:, i, 0], label="counterfactual", width=1.8),
        ]
        change: list[Any] = [
            Band(x=x, lower=lower[:, i, 0], upper=upper[:, i, 0], colour=colour(1))
            for lower, upper in difference.bands.values()
        ]
        change.append(Line(x=x, y=difference.point[:, i, 0], colour=colour(1), width=1.8))
        panels.append(Panel(marks=[Rule(at=0.0), *both], title=shown[i]))
        panels.append(Panel(marks=[Rule(at=0.0), *change], title=f"{shown[i]}: difference"))
    dates = result.needed.index.to_numpy(float)
    shocks: list[Any] = [
        Points(x=dates, y=sizes, label=f"{name} shock", colour=colour(2 + place))
        for place, (name, sizes) in enumerate(zip(policy, result.needed.to_numpy().T, strict=True))
    ]
    panels.append(
        Panel(
            marks=[Rule(at=0.0), *shocks],
            title="shocks needed, in s.d.",
            x_range=(-0.5, max(x[-1], dates[-1]) + 0.5),
        )
    )
    panels[-2:] = [dataclasses.replace(each, x_label=horizon_label(result)) for each in panels[-2:]]
    caption = f"{result._price} {result.method}".strip()
    return Chart(
        panels=panels, columns=2, title=display_title(result._title, labels), caption=caption
    )
