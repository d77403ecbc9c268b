"""Comparing models by the forecasts that they would have made."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import probability, whole
from causalvar.core.errors import (
    CausalVarError,
    ModelError,
    collected_warnings,
    counted,
    listed,
)
from causalvar.core.recipe import provider
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Workers
from causalvar.core.workers import map_draws
from causalvar.evaluation.backtest.accuracy import scores
from causalvar.evaluation.backtest.origins import Plan, Replay, calendar_of
from causalvar.evaluation.backtest.outcomes import checked_delays, edge_delays
from causalvar.forecasting.linear import forecasting_form
from causalvar.forecasting.origin import series_of
from causalvar.forecasting.units import growth_places
from causalvar.io.dates.labels import date_label, row_of, rows_between, span
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.resampling.settings import settings_for

_MOST_STEPS_SHOWN = 8
# With fewer forecasts than this many times the step, the test rejects too often.
_FORECASTS_A_STEP = 8


class Score(NamedTuple):
    """A column of a backtest's table, and those that set it against the first model's."""

    title: str
    relation: str
    against: str
    pvalue: str


_SCORES = {
    "rmse": Score("Root mean squared errors", "over", "relative", "pvalue"),
    "crps": Score("Ranked probability scores (CRPS)", "over", "crps_relative", "crps_pvalue"),
    "log_score": Score("Log scores", "less", "log_score_gain", "log_score_pvalue"),
}


@record
class Backtest(Result):
    """How well each model forecast.

    Attributes
    ----------
    table : DataFrame
        ``model variable step rmse relative pvalue coverage count``, then ``crps crps_relative
        crps_pvalue log_score log_score_gain log_score_pvalue``.
    forecasts : DataFrame
        Every forecast: ``model variable step origin date point lower upper actual crps
        log_score``.
    level : float
        The coverage that the intervals aim at.
    seed : int or None
        The seed of the intervals' draws, if they have any.
    """

    table: pd.DataFrame
    forecasts: pd.DataFrame
    level: float
    seed: int | None
    _method: str

    _chart: ClassVar[str] = "backtest"

    @property
    def _scores(self) -> dict[str, Score]:
        """Those that ``table`` has: an older file has the errors alone."""
        return {name: score for name, score in _SCORES.items() if name in self.table}

    def _summary(self) -> Summary:
        table = self.table
        first, steps = table["model"].iloc[0], np.unique(table["step"])
        if len(steps) > _MOST_STEPS_SHOWN:
            table = table[
                table["step"].isin(steps[:: -(-len(steps) // 6)]) | (table["step"] == steps[-1])
            ]

        def by_step(rows: pd.DataFrame, column: str) -> pd.DataFrame:
            wide = rows.pivot_table(column, ["model", "variable"], "step", "first", sort=False)
            return (
                wide.sort_index(axis=1).rename(columns="step {}".format).rename_axis(columns=None)
            )

        own = table["model"] == first
        parts: Summary = ["Backtest", self._method]
        for name, score in self._scores.items():
            parts.append(Table(f"{score.title} of '{first}'", by_step(table[own], name)))
            if not own.all():
                pvalues = table[score.pvalue]
                stars = np.select([pvalues < 0.01, pvalues < 0.05], ["**", "* "], "  ")
                starred = table.assign(starred=table[score.against].map("{:.3f}".format) + stars)
                caption = (
                    f"{score.title} {score.relation} those of '{first}' (Diebold-Mariano: "
                    "* p < 0.05, ** p < 0.01)"
                )
                parts.append(Table(caption, by_step(starred[~own], "starred")))
        caption = f"Share of outcomes inside the {100 * self.level:g}% intervals"
        return [*parts, Table(caption, by_step(table, "coverage").round(2))]


def backtest(
    models: Mapping[str, Model] | Model,
    horizon: int,
    *,
    start: Any,
    window: int | None = None,
    level: float = 0.95,
    growth: bool | str | Sequence[str] = False,
    delays: bool | Mapping[str, int] = False,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Backtest:
    r"""Forecast from each past date with only the rows known then, and score the forecasts.

    .. math:: \mathrm{RMSE}_h^2 = \mathrm{mean}_t \, (y_{t+h} - \hat y_{t+h \mid t})^2,
              \qquad \mathrm{CRPS} = E|X - y| - E|X - X'| / 2

    At each origin a model's whole recipe is replayed: its choice of lags, its searches and its
    hyperparameters. Each model's squared errors are set against the first one's by the test of
    Diebold and Mariano (1995), with the correction of Harvey, Leybourne and Newbold (1997). So
    are two scores of the whole distribution, from which X and X' are drawn: the CRPS, and the log
    of its density at the outcome (Gneiting and Raftery 2007).

    Parameters
    ----------
    models : dict
        Fitted models by name, or one model. The first is the benchmark, and the others are scored
        on the variables and dates that they share with it.
    horizon : int
        The number of rows to forecast from each origin.
    start : date
        The first origin: the last date of the first fit.
    window : int, optional
        Fit only so many of the latest rows. By default all from the beginning.
    level : float
        The coverage of the intervals.
    growth : bool, str or list of str
        The variables to score by their growth over a year, as in `forecast`.
    delays : bool or dict
        Replay a ragged edge: the rows by which each series is published late, as in
        ``{"gdp": 1}``. True takes them from the end of the models' data. Steps of 0 and below
        are then the nowcasts of the late series.
    draws : int
        Add the coefficients' uncertainty to each forecast's intervals, as in `forecast`.
    seed : int, optional
        For the draws. The result records the one used.
    workers : int or dask.distributed.Client, optional
        Threads for the draws, or a cluster. By default all cores.
    progress : bool, optional
        Whether to show a bar. By default on a terminal, after a second.

    Returns
    -------
    Backtest
        ``table`` has, by ``model``, ``variable`` and ``step``: the ``rmse``; ``relative``, that
        over the first model's; the two-sided ``pvalue`` of equal accuracy; the intervals'
        ``coverage``; and the ``count`` of forecasts. It also has the means of ``crps`` (lower is
        better) and ``log_score`` (higher is better), each set against the first model's and
        tested. ``forecasts`` has every forecast with its outcome. ``plot`` takes ``response``,
        ``labels`` and ``score``, which is "rmse", "crps" or "log_score".

    See Also
    --------
    forecast : One forecast.
    refit : A model's recipe on other rows.

    References
    ----------
    Diebold and Mariano (1995)
    Gneiting and Raftery (2007)
    Harvey, Leybourne and Newbold (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["unemployment", "rate"]]
    >>> models = {"short": cv.var(data, lags=2), "long": cv.var(data, lags=8)}
    >>> cv.backtest(models, 4, start="2004Q4").table.shape
    (16, 14)
    """
    named = _checked_models(models)
    horizon, level = whole(horizon, "horizon", 1, limits.HORIZON), probability(level, "level")
    window = None if window is None else whole(window, "window", 2)
    first = next(iter(named.values()))
    settings = settings_for(first.nobs, draws, seed=seed, workers=workers, progress=False)
    origins = _origins(first, start)
    names = list(dict.fromkeys(name for each in named.values() for name in series_of(each).names))
    growing = [names[place] for place in growth_places(growth, names)]
    plan = Plan(horizon, window, level, growing, checked_delays(delays, named, names), settings)
    tables, notes = [], []
    for name, model in named.items():
        table, doubts = _replayed(name, Replay(model, plan), origins, progress)
        tables.append(table)
        notes += doubts
    forecasts = pd.concat(tables, ignore_index=True)
    aggregates = series_of(first).aggregates

    def overlap(variable: str, step: int) -> int:
        unknown = step + plan.delays.get(variable, 0)
        return -(-unknown // aggregates.get(variable, ("", 1))[1])

    table = scores(forecasts, overlap)
    if absent := [name for name in named if name not in set(table["model"])]:
        raise ModelError(f"{listed(absent)} has no forecast in common with the first model.")
    rows = "all the rows" if window is None else f"the last {window:,} rows"
    used = origins[origins.isin(tables[0]["origin"])]
    method = f"{counted(len(used), 'origin')} {span(used)}, each fitted on {rows} up to it."
    if growing:
        method += f" Scored by growth over a year: {listed(growing)}."
    if plan.delays:
        late = (f"'{name}' by {counted(rows, 'row')}" for name, rows in plan.delays.items())
        method += f" Published late: {listed(late, quote=False)}."
    if gaps := first._fit.design.sample.excluded:
        notes.append(
            f"The first model excludes {listed(gaps, quote=False)}. No model is scored on those "
            "dates, or from an origin at which the first cannot forecast."
        )
    return Backtest(
        table=table,
        forecasts=forecasts,
        level=level,
        seed=settings.seed if draws or any(map(_always_draws, named.values())) else None,
        _method=method,
        notes=(*notes, *_score_notes(table, named, plan)),
    )


def _checked_models(models: Any) -> dict[str, Model]:
    given = {"model": models} if isinstance(models, Model) else models
    if not isinstance(given, Mapping) or not given:
        raise ModelError('models maps names to fitted models, as in {"a": small, "b": large}.')
    named = {str(name): model for name, model in given.items()}
    for model in named.values():
        simulates = isinstance(model, Model) and provider(model.recipe, "forecast")
        fit_of(model, "backtest", () if simulates else LINEAR)
    first = next(iter(named.values()))
    for name, model in named.items():
        if not set(series_of(model).names) & set(series_of(first).names):
            raise ModelError(f"'{name}' has none of the first model's variables.")
        ours, theirs = model._fit.design.sample, first._fit.design.sample
        if ours.index.dtype != theirs.index.dtype or bool(ours.units) != bool(theirs.units):
            raise ModelError(f"the rows of '{name}' are not labelled like the first model's.")
    return {name: forecasting_form(model) for name, model in named.items()}


def _origins(model: Model, start: Any) -> pd.Index:
    calendar = calendar_of(model._fit.design.sample)
    if not calendar.is_unique:
        raise ModelError("backtest needs rows with distinct labels, such as dates.")
    row_of(calendar, start, "start")
    origins = calendar[max(int(rows_between(calendar, None, start).sum()) - 1, 0) : -1]
    if not len(origins):
        raise ModelError(
            f"start: {date_label(calendar[-1])} is the last row, so no forecast can be checked. "
            "Start earlier."
        )
    return origins


def _replayed(
    name: str, replay: Replay, origins: pd.Index, progress: bool | None
) -> tuple[pd.DataFrame, list[str]]:
    """A model's forecasts from every origin, and a note on the fits that warned."""
    origins, doubts = origins[origins.isin(replay.sample.index)], {}

    def at_origin(first: int, count: int) -> pd.DataFrame | None:
        origin = origins[first]
        try:
            with collected_warnings() as texts:
                table = replay.forecasts_from(origin)
        except CausalVarError as fault:
            raise type(fault)(
                f"'{name}' cannot forecast from {date_label(origin)}: {fault} A later start or a "
                "longer window gives each fit more rows."
            ) from None
        if texts:
            doubts[date_label(origin)] = texts[0]
        return table

    # One at a time, since warnings cannot be collected by thread.
    runs = map_draws(
        at_origin, len(origins), workers=1, progress=progress, sizes=(1, 1), label=name
    )
    if not (tables := [table for _, table in runs if table is not None]):
        raise ModelError(f"'{name}' has no rows to forecast after start.")
    table = pd.concat(tables, ignore_index=True)
    places = table["variable"].map(replay.names.index)
    table = table.iloc[np.lexsort([table["step"], places])]
    table.insert(0, "model", name)
    notes = [
        f"'{name}' warned at {len(doubts):,} of {counted(len(tables), 'origin')}. At {date}: {text}"
        for date, text in list(doubts.items())[:1]
    ]
    return table, notes


def _always_draws(model: Model) -> bool:
    return model._is("latent") or provider(model.recipe, "forecast") is not None


def _score_notes(table: pd.DataFrame, models: Mapping[str, Model], plan: Plan) -> list[str]:
    notes = []
    if not plan.delays and any(map(edge_delays, models.values())):
        notes.append(
            "The data end in a ragged edge, but each origin's row is taken as complete. delays "
            "replays the edge."
        )
    if given := [name for name, model in models.items() if model._fit.design.sample.exog_names]:
        notes.append(
            f"The forecasts of {listed(given)} use the exogenous variables as they turned out, "
            "which no forecaster knew."
        )
    if len(models) > 1 and (few := table["count"] < _FORECASTS_A_STEP * table["step"]).any():
        missing = (
            ", and those that cannot be computed are missing" if table["pvalue"].hasnans else ""
        )
        notes.append(
            f"From step {table.loc[few, 'step'].min()} the forecasts are few for their overlap: "
            f"p-values tend to be too small{missing}."
        )
    plain = [name for name, model in models.items() if not _always_draws(model)]
    if plain and not plan.settings.draws:
        whose = "" if len(plain) == len(models) else f" of {listed(plain)}"
        notes.append(
            f"The intervals and densities{whose} take the coefficients as known; draws adds their "
            "uncertainty."
        )
    return notes
