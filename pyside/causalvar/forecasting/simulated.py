"""Forecasts of a model that is not linear, from its simulated paths."""

from collections.abc import Callable
from typing import Any

import numpy as np

from causalvar.core.errors import ModelError, counted
from causalvar.core.types import Array
from causalvar.forecasting.conditions import edge_notes
from causalvar.forecasting.exog import future_terms
from causalvar.forecasting.outlook import Mixture, Outlook, question_of
from causalvar.forecasting.result import Forecast
from causalvar.forecasting.units import unit_notes, units_of
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.model import Model
from causalvar.resampling.run import require_room

_PATHS = 2000


def forecast_by_simulation(
    simulate: Callable[[Array, Array, int, int], Array],
    *,
    model: Model,
    memory: int | None = None,
    **arguments: Any,
) -> Forecast:
    """The whole of `forecast`, for a step's service of that name.

    ``simulate(start, terms, count, seed)`` gives ``[count, H, K]`` from the last ``memory`` rows
    (by default the lags) and the future terms ``[H, term]``.
    """
    question, memory = question_of(model, **arguments), memory or model.lags
    if question.given is not None or question.shocks is not None or question.known:
        raise ModelError(
            "given, shocks and known need a linear model. Choose among the paths of "
            "keep_draws=True, or use cv.var."
        )
    count, seed = question.settings.draws or _PATHS, question.settings.seed
    origins = question.origins(model, memory)
    require_room(count, sum(each.known.size for each in origins))
    units = [units_of(each, question.view) for each in origins]
    terms, notes = future_terms(model._fit, origins, question.exog)
    parts = []
    for place, (origin, own) in enumerate(zip(origins, units, strict=True)):
        future = simulate(origin.past.to_numpy()[-memory:], terms[place], count, seed + place)
        parts.append(own.filter(future)[:, own.steps] + own.offset)
    paths = np.hstack(parts)
    point = np.where(units[0].logged, np.median(paths, axis=0), paths.mean(axis=0))
    notes += edge_notes([], origins[0], asked=False, way_out="Only a linear model can use them")
    fields = {
        "draw_count": count,
        "seed": seed,
        "method": f"From {counted(count, 'simulated path')}, which take the coefficients as known "
        f"(seed {seed}).",
        "notes": (
            *notes_to_pass_on(model),
            *notes,
            *unit_notes(units[0], question.view, origins[0]),
        ),
    }
    kept, by = paths if question.keep_draws else None, model._fit.design.sample.by
    return Outlook(by, origins, units, point, Mixture.of_paths(paths), kept, fields).forecast(
        question
    )
