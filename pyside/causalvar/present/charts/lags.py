"""Information criteria against the lag order."""

from typing import Any

from causalvar.models.var.lags import LagSelection
from causalvar.present.chart import Chart, Line, Panel, Points, colour


def chart(result: LagSelection) -> Chart:
    """Each criterion's curve, with a dot at its choice."""
    x = result.table.index.to_numpy(float)
    marks: list[Any] = []
    for place, name in enumerate(("aic", "hq", "sc")):
        y, best = result.table[name].to_numpy(), [result.best[name] - 1]
        marks += [
            Line(x=x, y=y, label=name.upper(), colour=colour(place)),
            Points(x=x[best], y=y[best], colour=colour(place), size=6),
        ]
    return Chart(panels=[Panel(marks=marks, x_label="lags")], title="Information criteria")
