"""Forecasts and scenarios: R computes them from the parameters, and from each draw's."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.recipe import provider
from causalvar.core.types import Array
from causalvar.data.transform import undone
from causalvar.dynamics.measurement import measurement_of
from causalvar.forecasting.conditions import Condition
from causalvar.forecasting.distribution import Predictive
from causalvar.forecasting.groups import Member, groups_of, members_of
from causalvar.forecasting.linear import forecasting_form
from causalvar.forecasting.outlook import Question, question_of
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.resampling.source import source_of
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.standardised import asker

ask = asker(*map(Path(__file__).with_name, ("paths.R", "forecast.R")))

_POINT, _INTERVALS = "this forecast", "its intervals"
# R's matrices have the square of the steps times the variables, in each draw.
_MOST_CELLS = 20_000_000


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The forecast and its intervals, in the units and periods that were asked for."""
    other = model._is("latent") or provider(model.recipe, "forecast") or measurement_of(model)
    if other or model._fit.design.sample.units:
        reason = "R's twin is for one unit of a linear model whose variables are all observed."
        return comparison.skip([_POINT, _INTERVALS], reason)
    drawing = {"model": model, "seed": result.seed, "workers": 1, "progress": False}
    question = question_of(**options | drawing)
    (member,), _ = members_of(model, question)
    if max(question.settings.draws, 1) * member.origin.known.size**2 > _MOST_CELLS:
        return comparison.skip([_POINT, _INTERVALS], "They would take R too long.")
    distribution = groups_of(model, [member], question)[0].distribution
    estimate = draws = parameters_of(model._fit)
    if count := question.settings.draws:
        drawn = forecasting_form(model) if question.shocks is None else model
        draws = source_of(drawn, question.settings).sampler(0, count)
    spec = _specification(member, question, distribution, model.lags, len(result.point))
    spec["weights"] = (np.ones(len(draws)) if draws.weight is None else draws.weight)[~draws.failed]
    r = ask("forecast_table", _stack(estimate, distribution), _stack(draws, distribution), spec)
    ends = [end.to_numpy().T for band in result.bands.values() for end in band]
    unit = np.abs(ends).max(axis=(0, 2))[:, None] + np.finfo(float).tiny

    def shaped(table: Array) -> Array:
        return np.reshape(np.transpose(table), (-1, *ends[0].shape))

    comparison.compare(_POINT, lambda: result.point.T, r, lambda r: shaped(r)[0], unit=unit)
    return comparison.compare(_INTERVALS, lambda: ends, r, lambda r: shaped(r)[1:], unit=unit)


def _specification(
    member: Member, question: Question, distribution: Predictive, lags: int, rows: int
) -> dict[str, Any]:
    origin, view, spans = member.origin, question.view, distribution.filter.spans
    longest = max((each.rows for each in member.given), default=1)
    past = origin.past.iloc[-(lags + longest + int(spans.max()) + 12) :]
    befores = [
        undone(origin.transform if view.original or span else "", name, column.to_numpy())
        for (name, column), span in zip(origin.past.items(), spans, strict=True)
    ]
    dates = past.index.append(origin.dates)
    ends = np.zeros((len(befores), max(len(each.levels) for each in befores)))
    for place, before in enumerate(befores):
        ends[place, : len(before.levels) - 1] = [level[-1] for level in before.levels[1:]]

    def conditions(some: list[Condition]) -> Array | None:
        lasts = ((each, len(past) + each.step + 1) for each in some)
        table = [(c.variable + 1, last - c.rows + 1, last, c.value) for c, last in lasts]
        return np.array(table, float) if table else None

    return {
        "past": past.to_numpy(),
        "terms": member.terms,
        "known": conditions(member.known),
        "given": conditions(member.given),
        "drivers": (distribution.conditions[-1].drivers if member.given else spans >= 0) * 1,
        "reach": max((each.reach for each in distribution.conditions), default=0),
        "sums": [len(each.levels) - 1 for each in befores],
        "ends": ends,
        "logged": [int(each.logged) for each in befores],
        "to_percent": [each.to_percent for each in befores],
        "spans": spans,
        "periods": pd.factorize(dates.asfreq(view.period))[0]
        if view.period
        else np.arange(len(dates)),
        "rows": rows,
        "shares": [(1 + side * level) / 2 for level in question.levels for side in (-1, 1)],
    }


def _stack(draws: Parameters, distribution: Predictive) -> dict[str, Array]:
    root = algebra.completed(draws.orthogonal_impact, draws.sigma) * distribution.spread
    scales = distribution.pandemic_sizes(draws)
    stack = {
        "lags": draws.lag_matrices,
        "terms": draws.term_coefficients(),
        "root": root,
        "scales": np.broadcast_to(
            1.0 if scales is None else scales, (len(draws), len(distribution.age))
        ),
    }
    return {name: values[~draws.failed] for name, values in stack.items()}
