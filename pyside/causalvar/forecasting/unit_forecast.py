"""One unit's forecast, from its origin to its tables."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core import limits
from causalvar.core.errors import ModelError, counted
from causalvar.core.types import Array
from causalvar.forecasting import scenario
from causalvar.forecasting.conditions import conditions_of, edge_notes, given_cells
from causalvar.forecasting.distribution import Moments, Predictive
from causalvar.forecasting.exog import future_exog
from causalvar.forecasting.mixture import mixture_quantile
from causalvar.forecasting.origin import Origin, of_unit
from causalvar.forecasting.units import Units, units_of
from causalvar.identification.build import reduced_form_of
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Settings
from causalvar.models.bayes.pandemic import ages
from causalvar.resampling.run import Drawn, run
from causalvar.resampling.source import source_of


class Question(NamedTuple):
    """The arguments of `forecast` that say what is wanted."""

    exog: Any
    given: Any
    drivers: Array
    original: bool
    growing: list[int]


class UnitForecast(NamedTuple):
    """The distribution of one unit's future, and its ``moments`` at the model's own parameters."""

    origin: Origin
    units: Units
    cells: Array
    distribution: Predictive
    moments: Moments
    notes: list[str]

    def dated(self, values: Array) -> pd.DataFrame:
        """Values ``[H, K]`` as a table."""
        return pd.DataFrame(values, self.origin.dates, self.origin.names, copy=True)

    def tables(self, levels: Sequence[float], drawn: Drawn | None) -> list[pd.DataFrame]:
        """The forecast, its standard error, and then each level's two ends."""
        point, stderr = self.moments.mean[0], self.moments.stderr[0]
        shares = [(1 + side * level) / 2 for level in levels for side in (-1, 1)]
        with np.errstate(all="ignore"):
            if drawn is None:
                ends = [point + special.ndtri(share) * stderr for share in shares]
            else:
                means, deviations = drawn.values[:, 0], drawn.values[:, 1]
                weights = np.ones(len(means)) if drawn.weights is None else drawn.weights
                weights = weights / weights.sum()
                ends = [mixture_quantile(means, deviations, weights, share) for share in shares]
                stderr = np.sqrt(np.tensordot(weights, deviations**2 + (means - point) ** 2, 1))
            tables = [self.units.shown(point), self.units.shown_stderr(point, stderr)]
            tables += map(self.units.shown, ends)
        if not np.isfinite(tables).all():
            raise ModelError(
                "the model is so explosive that forecast overflows. Ask for a shorter horizon."
            )
        return [self.dated(values) for values in tables]


def pandemic_scales(model: Model) -> Array | None:
    """``(s0, s1, s2, rho)``, if the model has them."""
    scales = model._parts.get("hyperparameters", {}).get("pandemic_scales")
    return None if scales is None else np.array(scales, dtype=float)


def unit_forecast(model: Model, origin: Origin, question: Question) -> UnitForecast:
    """The distribution of the future from one origin, with notes."""
    fit, sample, horizon = model._fit, model._fit.design.sample, len(origin.dates)
    given = of_unit(question.given, sample.by, origin.unit, "given")
    cells, units = given_cells(given, origin), units_of(origin, question.original, question.growing)
    terms, notes = _terms(model, origin, of_unit(question.exog, sample.by, origin.unit, "exog"))
    age, scales = np.arange(1, horizon + 1), pandemic_scales(model)
    if scales is not None:
        age += ages(sample, model.recipe[0].options["pandemic"])[origin.row] + origin.shift
    distribution = Predictive(
        start=origin.past.to_numpy()[len(origin.past) - model.lags :],
        terms=terms,
        spread=np.sqrt(np.ravel(model._parts.get("variance_ratios", np.ones(fit.design.k)))),
        age=age,
        pandemic_scales=scales,
        conditions=conditions_of(cells, question.drivers),
        filter=units.filter,
    )
    limits.within_limit(distribution.cells, limits.CELLS // 10, "numbers behind the intervals")
    if distribution.conditions is not None:
        scenario.refuse_too_many(distribution.conditions, origin, fit)
    with np.errstate(all="ignore"):
        moments = distribution.moments(parameters_of(fit))
    if distribution.conditions is not None and moments.unmet is not None:
        scenario.refuse_unmet(moments.unmet[0], distribution.conditions, origin, fit)
    notes += [*edge_notes(cells, origin, given), *units.notes]
    return UnitForecast(origin, units, cells, distribution, moments, notes)


def _terms(model: Model, origin: Origin, exog: Any) -> tuple[Array, list[str]]:
    """The future terms. An exogenous variable that no equation has stays at its mean."""
    fit, sample = model._fit, model._fit.design.sample
    used = fit.levels[len(fit.levels) - len(sample.exog_names) :].any(axis=1)
    future = np.tile(sample.exog.mean(axis=0), (len(origin.dates), 1))
    future[:, used], notes = future_exog(sample, used, origin.dates, exog)
    return np.hstack([origin.deterministic, future]), notes


def forecasting_form(model: Model) -> Model:
    """The reduced form of an SVAR whose identification leaves its forecasts alone."""
    reduced = reduced_form_of(model)
    later = model.recipe[len(reduced.recipe) :]
    same = np.allclose(reduced._fit.sigma, model._fit.sigma, rtol=1e-8, atol=0)
    return reduced if same and not (model._fit.breaks or any(s.held for s in later)) else model


def drawn_distributions(
    model: Model, unit_forecasts: Sequence[UnitForecast], settings: Settings
) -> tuple[list[Drawn], str]:
    """Each unit's forecast distribution in each draw of the parameters, and how to say so."""
    source, distributions = (
        source_of(model, settings),
        [each.distribution for each in unit_forecasts],
    )
    cells = source.cells + 3 * max(distribution.cells for distribution in distributions)
    drawn = run(dataclasses.replace(source, cells=cells), distributions, settings)
    clauses = [counted(len(drawn[0].values), source.noun), *source.details]
    return drawn, (
        f"The intervals include the coefficients' uncertainty, from {', '.join(clauses)} "
        f"(seed {settings.seed})."
    )
