"""What a model's chains draw beside its parameters: the volatilities, and the filled values."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.models.base.model import Model
from causalvar.models.bayes.latent import scale_quantiles
from causalvar.present.chart import Band, Chart, Line, Panel, display_names
from causalvar.present.charts.runs import by_run, runs_on_axis

_LEVEL = 0.9
_ENDS = np.array([1 - _LEVEL, 1 + _LEVEL]) / 2


def volatility(model: Model, labels: Mapping[str, str] | None = None) -> Chart:
    """Each residual's scale by date."""
    panels = _panels(model, "scales", scale_quantiles(model, _ENDS), labels)
    tails = model.recipe[0].options["tails"]
    caption = "Scales of the t errors, before their tails." if tails else ""
    return _chart(panels, "Volatility of the residuals", caption)


def filled(model: Model, labels: Mapping[str, str] | None = None) -> Chart:
    """Each column that has holes."""
    stderr = model.filled_stderr.to_numpy()
    ends = model.filled.to_numpy() + special.ndtri(_ENDS)[:, None, None] * stderr
    panels = _panels(model, "filled", ends, labels)
    drawn = [panel for panel, holed in zip(panels, stderr.any(axis=0), strict=True) if holed]
    return _chart(drawn or panels, "The data with their holes filled", "")


def _panels(model: Model, part: str, ends: Array, labels: Mapping[str, str] | None) -> list[Panel]:
    means = model._parts[part]
    x, runs = runs_on_axis(means.index)
    panels = []
    for column, shown in enumerate(display_names(model.names, labels)):
        lower, upper = ends[..., column]
        band = Band(x=x, lower=lower, upper=upper, label=f"{_LEVEL:.0%} band")
        line = Line(x=x, y=means.to_numpy()[:, column], label="posterior mean", width=1.2)
        panels.append(Panel(marks=[by_run(band, runs), by_run(line, runs)], title=shown))
    return panels


def _chart(panels: list[Panel], title: str, caption: str) -> Chart:
    return Chart(panels=panels, columns=1 if len(panels) < 4 else 2, title=title, caption=caption)
