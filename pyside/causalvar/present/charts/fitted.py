"""A model's fit: the data, the fitted values and the residuals."""

from collections.abc import Mapping

from causalvar.models.base.model import Model
from causalvar.present.chart import INK, Chart, Line, Panel, Rule, colour, display_names
from causalvar.present.charts.runs import by_run, runs_on_axis


def chart(model: Model, labels: Mapping[str, str] | None = None) -> Chart:
    """One row for each variable."""
    fitted, resid = model.fitted, model.resid
    x, runs = runs_on_axis(resid.index)
    panels = []
    for name, shown in zip(model.names, display_names(model.names, labels), strict=True):
        errors, fit = resid[name].to_numpy(), fitted[name].to_numpy()
        curves = [
            by_run(Line(x=x, y=fit + errors, label="data", colour=INK, width=1), runs),
            by_run(Line(x=x, y=fit, label="fitted", colour=colour(1), width=1), runs),
        ]
        panels += [
            Panel(marks=[*curves], title=shown),
            Panel(
                marks=[Rule(at=0.0), by_run(Line(x=x, y=errors, width=0.8), runs)],
                title=f"{shown}: residuals",
            ),
        ]
    return Chart(panels=panels, columns=2, title=model._title)
