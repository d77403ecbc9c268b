"""Forecasts and scenarios, with their intervals."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import as_list, flag, positions, whole
from causalvar.core.errors import ModelError
from causalvar.core.recipe import provider
from causalvar.core.types import Data, Workers
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Sample
from causalvar.forecasting import scenario
from causalvar.forecasting.conditions import is_known
from causalvar.forecasting.origin import origins_of
from causalvar.forecasting.result import Forecast
from causalvar.forecasting.unit_forecast import (
    Question,
    UnitForecast,
    drawn_distributions,
    forecasting_form,
    pandemic_scales,
    unit_forecast,
)
from causalvar.forecasting.units import growth_places
from causalvar.identification.recursive import assumed_order_note
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.resampling.intervals import checked_levels
from causalvar.resampling.settings import settings_for

_ONE_OF_MANY = (
    "The signs allow many models, and the forecast is that of the one nearest their medians. Only "
    "intervals with draws cover the others, and are wide if some barely move what is given."
)


@by_case()
def forecast(
    model: Model,
    horizon: int,
    *,
    level: float | Sequence[float] = 0.95,
    exog: Data = None,
    given: Data | Literal["known"] = None,
    shocks: str | Sequence[str] | None = None,
    data: Data = None,
    original: bool = False,
    growth: bool | str | Sequence[str] = False,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Forecast:
    r"""Forecast every variable, freely or in a scenario (Lütkepohl 2005).

    .. math:: \hat y_{T+h} = \sum_j A_j \hat y_{T+h-j} + C d_{T+h}, \qquad
              \mathrm{MSE}(h) = \sum_{s<h} \Phi_s \Sigma \Phi_s'

    The intervals are normal ones. Like those of R's ``vars`` they take the coefficients as known,
    unless there are ``draws``. In a scenario, the smallest shocks that meet the given values are
    added (Waggoner and Zha 1999).

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model. Forecasts are of its reduced form, in the levels of its data.
    horizon : int
        The number of rows to forecast.
    level : float or list of float
        The coverage of the intervals. Several levels give a fan chart; ``lower`` and ``upper``
        are the first level's.
    exog : table, optional
        The future of the model's exogenous variables. Columns are matched by name, and rows by
        date if both the model and the table have dates.
    given : table, dict or "known", optional
        Future values of any variables, in the model's units, with NaN where they are free. Rows
        are matched by date; without dates they begin at the first step, as in
        ``{"rate": [5, 5]}``. ``"known"`` takes the values that some columns of the data have
        after the last complete row.
    shocks : str or list of str, optional
        The shocks that alone deliver ``given``; the others vary as usual. By default all do, and
        the identification plays no part: that is what to expect if the path is seen, not what
        follows if a policy sets it.
    data : table, optional
        Start from the end of these rows, with the coefficients as they are. They may be only
        those that follow the sample.
    original : bool
        Undo the logs and differences of `transform`. A forecast whose log is undone is a median.
    growth : bool, str or list of str
        The variables to show as the change of their original level over a year: in percent if
        `transform` took their log.
    draws : int
        Add the coefficients' uncertainty to the intervals, from so many bootstrap or posterior
        draws. The forecast itself stays that of the estimate.
    seed : int, optional
        For the draws. The result records the one used.
    workers : int or dask.distributed.Client, optional
        Threads, or a cluster. By default all cores.
    progress : bool, optional
        Whether to show a bar. By default on a terminal, after a second.

    Returns
    -------
    Forecast
        With ``point``, ``lower``, ``upper`` and ``stderr``, each a table of future dates by
        variables, and ``bands``, which maps each level to its two ends. A scenario adds
        ``shocks``, those that it needs, and ``plausibility``, the chance of shocks as large.
        ``plot`` takes ``response``, ``labels``, ``history`` (the number of past rows to show),
        ``beside`` (other forecasts, by label), ``name`` and, in a panel, ``unit``.

    See Also
    --------
    backtest : How well a model has forecast.
    bvar : A prior for large models.

    References
    ----------
    Lütkepohl (2005)
    Waggoner and Zha (1999)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> ahead = cv.forecast(model, 8, level=[0.9, 0.68, 0.5])
    >>> ahead.point.shape
    (8, 2)
    >>> cv.forecast(model, 8, given={"rate": [0.5, 1.0]}).shocks.shape
    (8, 2)
    """
    arguments = locals().copy()
    if isinstance(model, Model) and (own := provider(model.recipe, "forecast")):
        return own(**arguments)
    fit = fit_of(model, "forecast", LINEAR)
    sample = fit.design.sample
    horizon, levels = whole(horizon, "horizon", 1, limits.HORIZON), checked_levels(level)
    settings = settings_for(model.nobs, draws, seed=seed, workers=workers, progress=progress)
    drivers, growing = scenario.drivers_of(shocks, model), growth_places(growth, model.names)
    _check_scenario(sample, given, shocks)
    question = Question(exog, given, drivers, flag(original, "original"), growing)
    origins = origins_of(sample, model.lags, horizon, data, pandemic_scales(model) is not None)
    unit_forecasts = [unit_forecast(model, origin, question) for origin in origins]
    notes = [*notes_to_pass_on(model), *(note for each in unit_forecasts for note in each.notes)]
    notes += _variance_notes(model)

    def joined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        if not sample.units:
            return tables[0]
        return pd.concat(tables, keys=[each.unit for each in origins], names=[sample.by])

    fields: dict[str, Any] = {}
    if count := sum(int(np.isfinite(each.cells).sum()) for each in unit_forecasts):
        needed = joined([_needed(each, model) for each in unit_forecasts])
        named = None if shocks is None else as_list(shocks)
        if named and fit.impact is None and fit.design.k > 1:
            notes.append(assumed_order_note(model.names))
        if named and model._is("set_identified"):
            notes.append(_ONE_OF_MANY)
        notes.append(scenario.size_note(needed, count, named, assumed=not is_known(given)))
        if original and not is_known(given):
            notes.append("given is in the model's units, and only the result in the original ones.")
        fields["shocks"], fields["plausibility"] = needed, scenario.plausibility_of(needed, count)
        fields["_given"] = joined([each.dated(np.isfinite(each.cells)) for each in unit_forecasts])
    drawn: Sequence[Any] = [None] * len(unit_forecasts)
    if settings.draws:
        source = forecasting_form(model) if shocks is None else model
        drawn, method = drawn_distributions(source, unit_forecasts, settings)
        fields |= {"method": method, "draw_count": len(drawn[0].values), "seed": settings.seed}
        notes += drawn[0].notes
    by_unit = [each.tables(levels, own) for each, own in zip(unit_forecasts, drawn, strict=True)]
    point, stderr, *ends = map(joined, zip(*by_unit, strict=True))
    return Forecast(
        point=point,
        stderr=stderr,
        bands=dict(zip(levels, zip(ends[::2], ends[1::2], strict=True), strict=True)),
        _history=joined([each.units.history for each in unit_forecasts]),
        _measures=unit_forecasts[0].units.measures,
        notes=tuple(notes),
        **fields,
    )


def _check_scenario(sample: Sample, given: Any, shocks: Any) -> None:
    if given is None and shocks is not None:
        raise ModelError("shocks names those that deliver a scenario, so it needs given.")
    if sample.units and is_known(given):
        raise ModelError("a panel keeps no ragged edge. Pass the known values as a table.")
    if sample.units and sample.by and not isinstance(given, str) and names_units(given, sample.by):
        positions(pd.unique(split_units(given, sample.by, "given")[1]), sample.units, "given")


def _needed(own: UnitForecast, model: Model) -> pd.DataFrame:
    shocks = own.moments.shocks
    means = np.zeros((0, len(model.names))) if shocks is None else shocks[0]
    return scenario.shock_table(means, own.origin, model._fit)


def _variance_notes(model: Model) -> list[str]:
    notes = (
        ["The intervals use the variances after the break."]
        if "variance_ratios" in model._parts
        else []
    )
    if pandemic_scales(model) is not None:
        notes.append("The intervals carry the pandemic's scale of the shocks forward.")
    elif model._fit.design.sample.weights is not None:
        notes.append("The intervals are those of rows of weight 1.")
    return notes
