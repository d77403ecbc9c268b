"""A backtest: each model's errors by step."""

from collections.abc import Mapping
from typing import Any

from causalvar.core.arguments import choice, selection
from causalvar.evaluation.backtest.backtest import Backtest
from causalvar.present.chart import Chart, Line, Panel, Points, colour, display_names, grid_columns

_STYLES = ("solid", "dashed", "dotted")
_MOST_TICKS = 8


def chart(
    result: Backtest,
    response: Any = None,
    labels: Mapping[str, str] | None = None,
    score: str = "rmse",
) -> Chart:
    """One panel for each variable; a dot marks scores that differ from the first model's."""
    table, scored = result.table, result._scores[choice(score, "score", result._scores)]
    names, models = list(table["variable"].unique()), list(table["model"].unique())
    column = scored.against if len(models) > 1 else score
    steps = range(int(table["step"].min()), int(table["step"].max()) + 1)
    ticks = {float(step): str(step) for step in steps[:: -(-len(steps) // _MOST_TICKS)]}
    shown, panels = display_names(names, labels), []
    for place in selection(response, names, "response"):
        marks: list[Any] = []
        for number, model in enumerate(models):
            rows = table[(table["variable"] == names[place]) & (table["model"] == model)]
            x, y, shade = rows["step"].to_numpy(float), rows[column].to_numpy(), colour(number)
            if len(rows):
                marks.append(Line(x=x, y=y, label=model, colour=shade, style=_STYLES[number % 3]))
            if len(rows) == 1:
                marks.append(Points(x=x, y=y, colour=shade, size=2.0))
            if (clear := (rows[scored.pvalue] < 0.05).to_numpy()).any():
                marks.append(Points(x=x[clear], y=y[clear], colour=shade, size=5.0))
        panels.append(Panel(marks=marks, title=shown[place], x_label="step", x_ticks=ticks))
    title, caption = scored.title, result._method
    if len(models) > 1:
        title += f", {scored.relation} those of {models[0]}"
        caption += " Large dots: the difference is significant at 5% (Diebold-Mariano)."
    return Chart(panels=panels, columns=grid_columns(panels), title=title, caption=caption)
