"""A threshold VAR's picture."""

from collections.abc import Mapping

from causalvar.core.arguments import choice
from causalvar.present.chart import MUTED, Chart, Line, Panel, Points, Rule, colour, display_names
from causalvar.present.charts import fitted
from causalvar.present.charts.runs import by_run, runs_on_axis
from causalvar.threshold.result import ThresholdVAR


def chart(
    model: ThresholdVAR, kind: str = "regimes", labels: Mapping[str, str] | None = None
) -> Chart:
    """The lagged state against the threshold, with each row in its regime's colour; or the fit."""
    if choice(kind, "kind", ("regimes", "fit")) == "fit":
        return fitted.chart(model, labels)
    own, low = model._switching, model._is_low
    level = own.sample.values[own.design.at(own.delay), own.state]
    x, runs = runs_on_axis(own.design.index)
    panel = Panel(
        marks=[
            Rule(at=model.threshold, style="dashed"),
            by_run(Line(x=x, y=level, colour=MUTED, width=0.6), runs),
            Points(x=x[low], y=level[low], label="low", colour=colour(0), size=2.5),
            Points(x=x[~low], y=level[~low], label="high", colour=colour(1), size=2.5),
        ],
        title=f"{display_names(model.names, labels)[own.state]} at lag {own.delay}",
    )
    return Chart(panels=[panel], title=f"Regimes, with the threshold at {model.threshold:.6g}")
