"""Monte Carlo experiments: the spread and the errors of responses (Krolzig, figures 1 to 4)."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from causalvar.core.arguments import choice, selection
from causalvar.core.errors import ModelError, counted
from causalvar.core.types import Array
from causalvar.evaluation.monte_carlo.monte_carlo import MonteCarlo
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    display_names,
    grid_columns,
)

_ERRORS = {"bias2": "squared bias", "variance": "variance", "mse": "mean squared error"}


def chart(
    result: MonteCarlo,
    shock: Any = None,
    response: Any = None,
    measure: str = "mean",
    beside: Mapping[str, MonteCarlo] | None = None,
    name: str = "estimate",
    labels: Mapping[str, str] | None = None,
) -> Chart:
    """Responses in rows and shocks in columns; ``name`` is the result's own entry in the legend.

    An error ``measure`` is averaged over all responses, unless a shock or a response is named.
    """
    measure, shown = (
        choice(measure, "measure", ("mean", *_ERRORS)),
        display_names(result.names, labels),
    )
    shocks = selection(shock, result.names, "shock")
    responses = selection(response, result.names, "response")
    runs = [(str(name), result), *_checked_overlays(result, beside)]
    title, caption = map(str, result._summary()[:2])
    if len(runs) > 1:
        title = f"Monte Carlo of {len(runs)} recipes"
        caption = "; ".join(dict.fromkeys(_samples(run) for _, run in runs)) + "."
        if measure == "mean":
            caption += " Thick lines are means; 90% of the estimates lie between the thin ones."
    if measure != "mean" and shock is None and response is None:
        # A result that was saved without its units is averaged in those of the data.
        weights = 1.0 if result._standard is None else result._standard**2
        means = [(_error(run, measure) * weights).mean(axis=(1, 2)) for _, run in runs]
        panel = Panel(marks=_curves(runs, means), x_label="horizon", y_label=_ERRORS[measure])
        caption += " The mean over all responses and shocks."
        return Chart(panels=[panel], title=title, caption=caption)
    panels = [
        Panel(
            marks=_spread(runs, i, j)
            if measure == "mean"
            else _curves(runs, [_error(run, measure)[:, i, j] for _, run in runs]),
            title=f"{shown[j]} shock on {shown[i]}",
            y_label=_ERRORS.get(measure, "") if j == shocks[0] else "",
        )
        for i in responses
        for j in shocks
    ]
    columns = grid_columns(panels) if 1 in (len(shocks), len(responses)) else len(shocks)
    panels[-columns:] = [dataclasses.replace(each, x_label="horizon") for each in panels[-columns:]]
    return Chart(panels=panels, columns=columns, title=title, caption=caption)


def _samples(run: MonteCarlo) -> str:
    return f"{counted(run.draw_count, 'sample')} of {counted(run.nobs, 'row')}"


def _error(run: MonteCarlo, measure: str) -> Array:
    bias2 = np.square(run.mean - run.true)
    return {"bias2": bias2, "variance": np.maximum(run.mse - bias2, 0.0), "mse": run.mse}[measure]


def _line(y: Array, **looks: Any) -> Line:
    return Line(x=np.arange(len(y), dtype=float), y=y, **looks)


def _curves(runs: list[tuple[str, MonteCarlo]], curves: list[Array]) -> list[Any]:
    lines = [
        _line(y, label=label if len(runs) > 1 else "", colour=colour(place))
        for place, ((label, _), y) in enumerate(zip(runs, curves, strict=True))
    ]
    return [Rule(at=0.0), *lines]


def _spread(runs: list[tuple[str, MonteCarlo]], i: int, j: int) -> list[Any]:
    own = runs[0][1]
    truth = _line(own.true[:, i, j], label="truth", colour=INK, style="dashed")
    if len(runs) == 1:
        lower, upper = own.lower[:, i, j], own.upper[:, i, j]
        band = Band(x=truth.x, lower=lower, upper=upper, label="90% of the estimates")
        return [Rule(at=0.0), band, _line(own.mean[:, i, j], label="mean estimate"), truth]
    # Shaded areas on top of one another cannot be told apart.
    ends = [
        _line(end[:, i, j], colour=colour(place), width=0.5)
        for place, (_, run) in enumerate(runs)
        for end in (run.lower, run.upper)
    ]
    return [*ends, *_curves(runs, [run.mean[:, i, j] for _, run in runs]), truth]


def _checked_overlays(result: MonteCarlo, beside: Any) -> list[tuple[str, MonteCarlo]]:
    others = {} if beside is None else beside
    if not isinstance(others, Mapping) or not all(
        isinstance(other, MonteCarlo) for other in others.values()
    ):
        raise ModelError('beside maps labels to Monte Carlo results, as in {"liberal": other}.')
    for label, other in others.items():
        alike = other.names == result.names and other.true.shape == result.true.shape
        if not (alike and np.allclose(other.true, result.true, atol=0)):
            raise ModelError(
                f"beside['{label}'] has other true responses. Run both experiments on the same "
                "truth and variables, with the same horizon and orthogonal."
            )
    return [(str(label), other) for label, other in others.items()]
