"""The p-values of Johansen's tests against the rank."""

from typing import Any

import numpy as np

from causalvar.models.vecm.johansen import Johansen
from causalvar.present.chart import Chart, Line, Panel, Points, Rule, colour


def chart(result: Johansen) -> Chart:
    """Both tests' p-values, over the 5% line."""
    x = np.arange(len(result.names), dtype=float)
    marks: list[Any] = [Rule(at=0.05, style="dashed")]
    tests = {"trace": result.trace_pvalues, "largest eigenvalue": result.max_eigen_pvalues}
    for place, (name, y) in enumerate(tests.items()):
        marks += [
            Line(x=x, y=y, label=name, colour=colour(place)),
            Points(x=x, y=y, colour=colour(place), size=5),
        ]
    panel = Panel(
        marks=marks,
        x_label="rank under the null",
        y_label="p-value",
        x_ticks={float(rank): f"{rank:g}" for rank in x},
        y_range=(-0.03, 1.03),
    )
    caption = f"Below the dashed 5% line a rank is rejected. The trace test chooses {result.rank}."
    return Chart(panels=[panel], title="Johansen's rank tests", caption=caption)
