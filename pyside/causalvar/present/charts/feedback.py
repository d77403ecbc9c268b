"""Feedback against the period, as in Geweke's (1982) figures 1 and 2."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.causality.feedback import DIRECTIONS, FeedbackMeasures
from causalvar.core.arguments import flag
from causalvar.core.errors import ModelError, listed
from causalvar.present.chart import Band, Chart, Line, Panel, Points, Rule, colour, display_names

# Each level of significance, with the colour and the size of its dots.
_MARKS = ((0.01, colour(8), 5.0), (0.05, colour(1), 4.0), (0.10, colour(4), 3.0))
_MOST_DOTS = 48


def period_axis(unit: str) -> dict[str, Any]:
    """A panel's axis that is even in frequency, so that a curve's mean height is the measure."""
    ticks = {
        2 * np.pi / period: f"{period}" for period in (20 if unit == "years" else 16, 8, 4, 3, 2)
    }
    return {
        "x_label": f"period, in {unit}",
        "x_ticks": {0.0: "∞", **ticks},
        "x_range": (0.0, np.pi),
    }


def chart(
    result: FeedbackMeasures, labels: Mapping[str, str] | None = None, total: bool = False
) -> Chart:
    """One panel for each direction, on the same scale, with dots where feedback is significant.

    ``total`` adds the whole dependence, and what the two directions leave of it.
    """
    names = [*result.cause, *result.effect, *result.given]
    shown = dict(zip(names, display_names(names, labels), strict=True))
    cause, effect, given = (
        listed(map(shown.get, group), quote=False)
        for group in (result.cause, result.effect, result.given)
    )
    spectrum = result.spectrum.sort_index()
    x = spectrum.index.to_numpy()
    heights = spectrum.filter(regex="ward$|_upper$").to_numpy()
    top = 1.08 * float(heights[np.isfinite(heights)].max(initial=0)) or 1.0
    dotted = np.arange(len(x)) % -(-len(x) // _MOST_DOTS) == 0
    panels: list[Panel] = []
    for way, title in zip(
        DIRECTIONS, (f"{cause} to {effect}", f"{effect} to {cause}"), strict=True
    ):
        y, pvalues = spectrum[way].to_numpy(), spectrum[f"{way}_pvalue"].to_numpy()
        marks: list[Any] = [Line(x=x, y=y)]
        if result.method:
            lower, upper = (spectrum[f"{way}_{side}"].to_numpy() for side in ("lower", "upper"))
            marks.insert(0, Band(x=x, lower=lower, upper=upper))
        # A narrow significant range must not fall between the dots.
        waiting = dotted | (np.arange(len(x)) == pvalues.argmin())
        for alpha, shade, size in _MARKS:
            chosen, waiting = waiting & (pvalues < alpha), waiting & (pvalues >= alpha)
            if chosen.any():
                label = f"significant at {alpha:.0%}"
                marks.append(Points(x=x[chosen], y=y[chosen], label=label, colour=shade, size=size))
        panels.append(
            Panel(
                marks=marks,
                title=title,
                y_label=("feedback" if not panels else ""),
                y_range=(0.0, top),
                **period_axis(result.unit),
            )
        )
    if flag(total, "total"):
        if "total" not in spectrum:
            raise ModelError("this result was saved without total dependence. Run geweke again.")
        for name, title in (("total", "total dependence"), ("instantaneous", "instantaneous")):
            marks = [Rule(at=0.0), Line(x=x, y=spectrum[name].to_numpy())]
            panels.append(Panel(marks=marks, title=title, **period_axis(result.unit)))
    title = "Feedback by period" + (f", given {given}" if given else "")
    return Chart(panels=panels, columns=2, title=title, caption=result.method)
