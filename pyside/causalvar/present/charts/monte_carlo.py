"""A Monte Carlo experiment: the true responses, and the spread of their estimates."""

import dataclasses
from typing import Any

import numpy as np

from causalvar.core.arguments import selection
from causalvar.present.chart import INK, Band, Chart, Line, Panel, Rule, grid_columns
from causalvar.study.monte_carlo.monte_carlo import MonteCarlo


def chart(result: MonteCarlo, shock: Any = None, response: Any = None) -> Chart:
    """Responses in rows and shocks in columns (Krolzig, figure 1)."""
    names, x = result.names, np.arange(len(result.true), dtype=float)
    shocks = selection(shock, names, "shock")
    responses = selection(response, names, "response")
    panels = [
        Panel(
            marks=[
                Rule(at=0.0),
                Band(
                    x=x,
                    lower=result.lower[:, i, j],
                    upper=result.upper[:, i, j],
                    label="90% of the estimates",
                ),
                Line(x=x, y=result.mean[:, i, j], label="mean estimate"),
                Line(x=x, y=result.true[:, i, j], label="truth", colour=INK, style="dashed"),
            ],
            title=f"{names[j]} shock on {names[i]}",
        )
        for i in responses
        for j in shocks
    ]
    columns = grid_columns(panels) if 1 in (len(shocks), len(responses)) else len(shocks)
    panels[-columns:] = [dataclasses.replace(each, x_label="horizon") for each in panels[-columns:]]
    title, facts, *_ = result._summary()
    return Chart(panels=panels, columns=columns, title=str(title), caption=str(facts))
