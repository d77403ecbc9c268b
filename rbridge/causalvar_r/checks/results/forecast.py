"""Forecasts and scenarios: R computes them from the parameters, and from each draw's."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.recipe import provider
from causalvar.core.types import Array
from causalvar.data.transform import undone
from causalvar.forecasting.conditions import Condition
from causalvar.forecasting.distribution import Predictive
from causalvar.forecasting.groups import Member, groups_of, members_of
from causalvar.forecasting.linear import forecasting_form
from causalvar.forecasting.outlook import Question, question_of
from causalvar.models.base import algebra
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.panel import unit_constants
from causalvar.resampling.source import source_of
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.results import regimes
from causalvar_r.checks.standardised import asker

ask = asker(*map(Path(__file__).with_name, ("paths.R", "forecast.R")))

_POINT, _INTERVALS = "this forecast", "its intervals"
# R's matrices have the square of the steps times the variables, in each draw.
_MOST_CELLS = 20_000_000
_MOST_UNITS = 3


def check(comparison: ComparisonTable, result: Any, model: Any, options: dict[str, Any]) -> None:
    """The forecast and its intervals, in the units and periods that were asked for."""
    drawing = {"model": model, "seed": result.seed, "workers": 1, "progress": False}
    question = question_of(**options | drawing | {"draws": result.draw_count})
    if provider(model.recipe, "forecast"):
        return regimes.check_forecast(comparison, result, model, question)
    members, _ = members_of(model, question)
    if max(result.draw_count, 1) * members[0].origin.known.size ** 2 > _MOST_CELLS:
        return comparison.skip([_POINT, _INTERVALS], "They would take R too long.")
    draws = parameters_of(model._fit)
    if result.draw_count:
        drawn = forecasting_form(model) if question.shocks is None else model
        draws = source_of(drawn, question.settings).sampler(
            0, options["draws"] or result.draw_count
        )
    if len(members) > _MOST_UNITS:
        comparison.skip(f"{len(members) - _MOST_UNITS} other units", "R takes the first few.")
    for member in members[:_MOST_UNITS]:
        with comparison.of_part(member.origin.unit):
            _check_unit(comparison, result, model, question, member, draws)
    return None


def _check_unit(
    comparison: ComparisonTable,
    result: Any,
    model: Any,
    question: Question,
    member: Member,
    draws: Parameters,
) -> None:
    def own(table: pd.DataFrame) -> Array:
        return (table if member.origin.unit is None else table.loc[member.origin.unit]).to_numpy().T

    distribution, point = groups_of(model, [member], question)[0].distribution, own(result.point)
    spec = _specification(member, question, distribution, model.lags, point.shape[1])
    spec["weights"] = (np.ones(len(draws)) if draws.weight is None else draws.weight)[~draws.failed]
    past = spec["past"]
    if distribution.loadings is not None:
        past = model._fit.design.sample.values[-len(past) :]
    estimate = (
        None if model._is("latent") else _stack(parameters_of(model._fit), distribution, past)
    )
    r = ask("forecast_table", estimate, _stack(draws, distribution, past), spec)
    ends = [own(end) for band in result.bands.values() for end in band]
    unit = np.abs(ends).max(axis=(0, 2))[:, None] + np.finfo(float).tiny

    def shaped(table: Array) -> Array:
        return np.reshape(np.transpose(table), (-1, *ends[0].shape))

    comparison.compare(_POINT, lambda: point, r, lambda r: shaped(r)[0], unit=unit)
    comparison.compare(_INTERVALS, lambda: ends, r, lambda r: shaped(r)[1:], unit=unit)


def _specification(
    member: Member, question: Question, distribution: Predictive, lags: int, rows: int
) -> dict[str, Any]:
    origin, view, spans = member.origin, question.view, distribution.filter.spans
    longest = max((each.rows for each in member.given), default=1)
    past = origin.past.iloc[-(lags + longest + int(spans.max()) + 36) :]
    befores = [
        undone(origin.transform if view.original or span else "", name, column.to_numpy())
        for (name, column), span in zip(origin.past.items(), spans, strict=True)
    ]
    dates = past.index.append(origin.dates)
    ends = np.zeros((len(befores), max(len(each.levels) for each in befores)))
    for place, before in enumerate(befores):
        ends[place, : len(before.levels) - 1] = [level[-1] for level in before.levels[1:]]

    rules = {name: rule for name, (rule, _) in origin.aggregates.items()}

    def conditions(some: list[Condition]) -> Array | None:
        lasts = ((each, len(past) + each.step + 1) for each in some)
        table = [(c.variable + 1, last - c.rows + 1, last, c.value) for c, last in lasts]
        return np.array(table, float) if table else None

    return {
        "past": past.to_numpy(),
        "terms": member.terms,
        "known": conditions(member.known),
        "given": conditions(member.given),
        "drivers": distribution.conditions[-1].drivers * 1 if distribution.conditions else 0,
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
        "rules": {
            f"v{place}": "mean" if len(each.levels) > 1 else rules.get(name, "mean")
            for place, (name, each) in enumerate(zip(origin.names, befores, strict=True))
        },
        "noise": distribution.noise,
        "shares": [(1 + side * level) / 2 for level in question.levels for side in (-1, 1)],
    }


def _stack(draws: Parameters, distribution: Predictive, past: Array) -> dict[str, Array]:
    """Each draw's equations, the rows that it starts from, and each future step's shocks."""
    count, steps, k = len(draws), len(distribution.age), past.shape[1]
    root = algebra.completed(draws.orthogonal_impact, draws.sigma) * distribution.spread
    roots = np.repeat(root[:, None], steps, axis=1)
    if draws.future_volatility is not None:
        roots = draws.future_volatility(steps) @ roots
    if (larger := distribution.pandemic_sizes(draws)) is not None:
        roots = roots * larger[..., None, None]
    own_shocks = np.zeros((k, 0 if distribution.noise is None else len(distribution.noise)))
    others = np.hstack([distribution.common, own_shocks])
    stack = {
        "lags": draws.lag_matrices,
        "terms": draws.term_coefficients(),
        "constant": np.zeros((count, k)),
        "roots": np.concatenate([roots, np.tile(others, (count, steps, 1, 1))], axis=3),
        "past": np.tile(past, (count, 1, 1)),
    }
    if distribution.places is not None:
        stack["constant"] = unit_constants(draws)[:, distribution.places[0]]
    if draws.completed is not None:
        stack["past"] = draws.completed[:, -len(past) :]
    if distribution.loadings is not None:
        fixed = np.tile(distribution.loadings, (count, 1, 1))
        stack["loadings"] = fixed if draws.loadings is None else draws.loadings
    return {name: values[~draws.failed] for name, values in stack.items()}
