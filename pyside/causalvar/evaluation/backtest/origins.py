"""One model's forecasts from each origin, refitted on the rows known there."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError
from causalvar.core.recipe import provider
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.evaluation.backtest.densities import crps, log_score
from causalvar.evaluation.backtest.outcomes import outcomes_of
from causalvar.evaluation.refit import remade
from causalvar.forecasting.forecast import forecast
from causalvar.forecasting.linear import linear_outlook
from causalvar.forecasting.origin import series_of
from causalvar.forecasting.outlook import Mixture, Question
from causalvar.forecasting.result import Forecast
from causalvar.forecasting.units import View
from causalvar.io.dates.labels import has_dates
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Settings


class Plan(NamedTuple):
    """What is the same for every model and origin."""

    horizon: int
    window: int | None
    level: float
    growth: list[str]
    delays: Mapping[str, int]
    settings: Settings


class Prediction(NamedTuple):
    """A forecast, the distribution behind it, and each row's unit and step from 0."""

    result: Forecast
    mixture: Mixture
    logged: Array
    units: list[str | None]
    steps: Array


def calendar_of(sample: Sample) -> pd.Index:
    """Every date of a sample once, in order."""
    if not sample.units:
        return sample.index
    if not has_dates(sample.index):
        raise ModelError("backtest needs a panel with dates, to know which rows came first.")
    return sample.index.unique().sort_values()


class Replay:
    """A model's forecasts from past dates."""

    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan, self.sample = model, plan, model._fit.design.sample
        self.names, self.calendar = series_of(model).names, calendar_of(self.sample)
        self.growing = [place for place, name in enumerate(self.names) if name in plan.growth]
        self.outcomes, self.logged = outcomes_of(model, self.growing)
        self.delays = np.array([plan.delays.get(name, 0) for name in self.names])
        # A model that cannot fill holes is fitted only up to the last complete row.
        self.edge = 0 if self.sample.observed is not None else int(self.delays.max())

    def forecasts_from(self, origin: Any) -> pd.DataFrame | None:
        """The forecasts whose outcome is known, with it and their scores; None if there is none."""
        sample, horizon = self.sample, self.plan.horizon + self.edge
        age = self.calendar.get_loc(origin) - self.calendar.get_indexer(sample.index)
        oldest = self.edge + (self.plan.window or len(self.calendar))
        known = _usable(sample, (age >= self.edge) & (age < oldest), self.model.lags)
        # Each unit's rows that follow its last fitted one without a gap.
        targets = {
            _unit(sample, row): np.arange(row + 1, min(row + 1 + horizon, run.stop))
            for run in sample.runs
            for row in run.start + np.flatnonzero((known & (age == self.edge))[run])
            if row + 1 + self.edge < run.stop
        }
        if not targets:
            return None
        fitted = remade(self.model, self._as_published(known, age), choose_again=True)
        prediction = self._predicted(
            fitted, horizon, _future_exog(sample, fitted, targets, horizon)
        )
        return self._scored(prediction, targets, age)

    def _as_published(self, known: Array, age: Array) -> Sample:
        sample, late = self.sample, age[:, None] < self.delays
        cut = dataclasses.replace(sample.only(known), edge=None)
        if sample.observed is not None:
            return dataclasses.replace(cut, observed=np.where(late, np.nan, sample.observed)[known])
        if not self.edge:
            return cut
        rows = (age >= 0) & (age < self.edge)
        return dataclasses.replace(cut, edge=np.where(late, np.nan, sample.values)[rows])

    def _predicted(self, fitted: Model, horizon: int, exog: Any) -> Prediction:
        plan, settings = self.plan, self.plan.settings
        if provider(fitted.recipe, "forecast") is None:
            view = View(original=False, growing=self.growing, as_observed=True)
            question = Question(horizon, [plan.level], view, settings, exog, known=self.edge > 0)
            outlook = linear_outlook(fitted, question)
            result, mixture, logged = outlook.forecast(question), outlook.mixture, self.logged
            steps = np.concatenate([each.steps for each in outlook.units])
        else:
            result = forecast(
                fitted,
                horizon,
                level=plan.level,
                exog=exog,
                growth=[self.names[place] for place in self.growing],
                keep_draws=True,
                draws=settings.draws,
                seed=settings.seed,
                workers=settings.workers,
                progress=False,
            )
            mixture, logged = Mixture.of_paths(np.asarray(result.paths)), np.zeros_like(self.logged)
            steps = np.arange(len(result.point)) % horizon
        index = result.point.index
        units = list(index.get_level_values(0)) if index.nlevels > 1 else [None] * len(index)
        return Prediction(result, mixture, logged, units, steps)

    def _scored(
        self, prediction: Prediction, targets: dict[str | None, Array], age: Array
    ) -> pd.DataFrame | None:
        result, mixture, logged, units, steps = prediction
        # A panel that is cut down to one unit no longer names it.
        own = [targets.get(unit or next(iter(targets)), np.arange(0)) for unit in units]
        kept = np.flatnonzero(steps < [len(rows) or -np.inf for rows in own])
        rows = np.array([own[place][0] for place in kept]) + steps[kept]
        outcomes = np.where(age[rows, None] < self.delays, self.outcomes[rows], np.nan)
        actual = outcomes.copy()
        actual[:, self.logged] = 100 * np.expm1(outcomes[:, self.logged] / 100)
        mixture = Mixture(mixture.means[:, kept], mixture.deviations[:, kept], mixture.weights)
        scored = (mixture, np.where(logged, outcomes, actual), logged)
        row, column = np.nonzero(~np.isnan(actual))
        values = {
            **{
                name: getattr(result, name).to_numpy()[kept] for name in ("point", "lower", "upper")
            },
            "actual": actual,
        }
        table = pd.DataFrame(
            {
                "variable": np.array(self.names)[column],
                "step": (steps[kept] + 1 - self.edge)[row],
                "origin": self.sample.index[(rows - steps[kept] - 1 + self.edge)[row]],
                "date": self.sample.index[rows[row]],
                **{name: each[row, column] for name, each in values.items()},
            }
        )
        if self.sample.units:
            table["unit"] = np.array(self.sample.units)[self.sample.unit_of[rows[row]]]
        table["crps"], table["log_score"] = (
            crps(*scored)[row, column],
            log_score(*scored)[row, column],
        )
        return table if len(table) else None


def _unit(sample: Sample, row: int) -> str | None:
    return sample.units[sample.unit_of[row]] if sample.units else None


def _usable(sample: Sample, known: Array, lags: int) -> Array:
    """Without the stretches that give no equation, from which no forecast could start either."""
    for run in sample.runs if sample.is_broken else ():
        if known[run].sum() <= lags:
            known[run] = False
    return known


def _future_exog(
    sample: Sample, fitted: Model, targets: dict[str | None, Array], horizon: int
) -> pd.DataFrame | None:
    """The exogenous variables as they turned out; zeros where no forecast is scored."""
    if not sample.exog_names:
        return None
    units, parts = fitted._fit.design.sample.units, []
    for unit in units or targets:
        values, rows = np.zeros((horizon, len(sample.exog_names))), targets.get(unit, np.arange(0))
        values[: len(rows)] = sample.exog[rows]
        table = pd.DataFrame(values, columns=list(sample.exog_names))
        parts.append(table.assign(**{str(sample.by): unit}) if units else table)
    return pd.concat(parts)
