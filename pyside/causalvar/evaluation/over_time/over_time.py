"""A model's recipe again between breaks, on rolling windows, or under a kernel."""

import dataclasses
import itertools
import math
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.result import MOST_AT_ONCE, Cases, Dependence, cases_of
from causalvar.cases.verbs import by_case, each_case
from causalvar.core.arguments import as_list, number, whole
from causalvar.core.errors import ModelError, abridged, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import provider
from causalvar.core.types import Array, Workers
from causalvar.data.sample import Sample
from causalvar.evaluation.over_time.by_date import ModelsByDate
from causalvar.evaluation.over_time.constancy import UNTESTED, constancy_test, drift_notes
from causalvar.evaluation.over_time.kernel import gaussian
from causalvar.evaluation.refit import remade
from causalvar.io.dates.labels import date_label, row_of, span
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.resampling.settings import settings_for

# The test of constancy looks at so many dates, spread evenly.
_TESTED_DATES = 12


@by_case()
def over_time(
    model: Model,
    *,
    breaks: Any = None,
    window: int | None = None,
    bandwidth: float | None = None,
    at: Any = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Cases:
    r"""Make a model again for each period or date, to see whether its effects change.

    .. math:: \hat A_t = \arg\min_A \sum_s k_{st} \|y_s - A'x_s\|^2, \qquad
              k_{st} = \exp(-(s - t)^2 / 2H^2)

    By default each date has these Gaussian weights. With ``breaks`` or ``window``, each case is
    what `refit` gives on its rows. The result is a set of ordinary models, which the
    identifications, `irf`, `fevd`, `connectedness`, `granger` and `geweke` take as they take one.
    A model with stochastic volatility already differs by date, and gives its own dates' models.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model. A kernel needs one that began with `var` or `bvar`, and has no rank.
    breaks : date or list of dates, optional
        The first row of each later period. Each period supplies its own lags.
    window : int, optional
        The number of rows up to each date, lags included.
    bandwidth : float, optional
        The kernel's standard deviation H, in periods. By default the root of the rows fitted.
    at : date or list of dates, optional
        The dates of the windows or kernels. By default every one.
    draws : int
        If not 0, so many wild bootstrap draws test that no coefficient changes. The variances may.
    seed, workers, progress : optional
        As in `irf`.

    Returns
    -------
    Cases
        Models by date, or by period with labels such as ``"1984Q1..2009Q3"``; with ``draws``, also
        the Test ``constancy``. Their responses' ``difference``, the last case less the first, has
        bands for periods, and for windows that share no rows.

    See Also
    --------
    refit, chow_test, connectedness

    References
    ----------
    Giraitis, Kapetanios and Yates (2014)
    Petrova (2019)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.over_time(model, breaks="1984Q1").labels
    ['1959Q1..1983Q4', '1984Q1..2009Q3']
    >>> cv.over_time(model, at="1990Q1")["1990Q1"].nobs
    50
    """
    sample = fit_of(model, "over_time", LINEAR).design.sample
    if model._fit.design.local is not None:
        raise ModelError("this model is one date of a kernel. Give over_time the whole model.")
    cuts = {"breaks": breaks, "window": window, "bandwidth": bandwidth}
    if len(given := [name for name, value in cuts.items() if value is not None]) > 1:
        raise ModelError(f"{listed(given, quote=False)} each cut time in their own way. Give one.")
    settings = settings_for(model.nobs, draws, seed=seed, workers=workers, progress=progress)
    if model._is_posterior:  # its weights were estimated
        sample = dataclasses.replace(sample, weights=None)
    # A row's place counts the dates, which a panel's units share.
    periods, firsts, places = np.unique(sample.date_of, return_index=True, return_inverse=True)
    calendar = sample.index[firsts]
    chosen = None if at is None else _places_of(at, calendar, "at")
    if breaks is not None:
        if at is not None:
            raise ModelError("at chooses the dates of windows or kernels, and not of breaks.")
        edges = [0, *_checked_breaks(breaks, calendar), len(calendar)]
        weights = np.array([(a <= places) & (places < b) for a, b in itertools.pairwise(edges)])
        cases = _by_period(model, sample, weights, calendar, edges, progress)
    elif window is not None:
        window = _checked_window(window, model, sample, places)
        ends = np.arange(window - 1, len(calendar))
        if chosen is not None and chosen[0] < ends[0]:
            raise ModelError(
                f"at: {date_label(calendar[chosen[0]])} has fewer than window={window} rows up to "
                f"it. The first date that has them is {date_label(calendar[ends[0]])}."
            )
        weights = np.array([(end - window < places) & (places <= end) for end in _spread(ends)])
        chosen = ends if chosen is None else chosen
        models = ModelsByDate(
            model=model, sample=sample, dates=periods[chosen], window=window, bandwidth=None
        )
        apart = chosen[-1] - chosen[0] >= window
        note = f"Each date has the {window:,} rows up to it."
        cases = _by_date(
            models, calendar[chosen], "independent" if apart else "overlapping", note, progress
        )
    else:
        fitted = np.unique(places[Design(sample=sample, lags=model.lags).positions])
        width = math.sqrt(len(fitted)) if bandwidth is None else _checked_bandwidth(bandwidth)
        weights = gaussian(sample.date_of - periods[_spread(fitted), None], width)
        chosen = fitted if chosen is None else chosen
        is_own = bandwidth is None and provider(model.recipe, "dates") is not None
        if is_own:
            note = "Each date has the model's own volatility there. Its coefficients are constant."
        else:
            _require_kernel(model)
            note = f"Each date has Gaussian weights, with a bandwidth of {width:.3g} periods."
        models = ModelsByDate(
            model=model,
            sample=sample,
            dates=periods[chosen],
            window=None,
            bandwidth=None if is_own else width,
        )
        dependence: Dependence = "joint" if is_own else "overlapping"
        cases = _by_date(models, calendar[chosen], dependence, note, progress)
    if not settings.draws:
        wanders = cases._noun == "date" and cases._dependence != "joint" and len(cases) > 2
        return dataclasses.replace(cases, notes=(*cases.notes, UNTESTED)) if wanders else cases
    if breaks is None:
        # Stretches find passing changes, and splits of the whole sample find lasting ones.
        weights = np.vstack([weights, places < _spread(np.arange(len(calendar)))[2:-2, None]])
    test = constancy_test(Design(sample=sample, lags=model.lags), 1.0 * weights, settings)
    notes = (*cases.notes, *drift_notes(test, settings.draws))
    return dataclasses.replace(cases, _parts={"constancy": test}, notes=notes)


def _spread(places: Array) -> Array:
    return np.unique(np.quantile(places, np.linspace(0, 1, _TESTED_DATES), method="nearest"))


def _places_of(dates: Any, calendar: pd.Index, argument: str) -> Array:
    if not (wanted := as_list(dates)):
        raise ModelError(f"{argument} names no date. The sample runs {span(calendar)}.")
    return np.unique([row_of(calendar, each, argument) for each in wanted])


def _checked_breaks(breaks: Any, calendar: pd.Index) -> list[int]:
    places = _places_of(breaks, calendar, "breaks").tolist()
    if not places[0]:
        raise ModelError(
            f"breaks: {date_label(calendar[0])} is the sample's first row, so no period comes "
            "before it. A break is the first row of a later period."
        )
    return places


def _checked_window(window: Any, model: Model, sample: Sample, places: Array) -> int:
    window, dates = whole(window, "window", 1), places.max() + 1
    if window > dates:
        raise ModelError(f"window={window:,} is longer than the sample, of {dates:,} dates.")
    k, lags = len(sample.names), model.lags
    if model._is_posterior:
        needed = lags + 4
    else:
        equations = k * lags + len(sample.term_labels) + k
        needed = lags + math.ceil(equations / max(len(sample.units), 1))
    if window < needed:
        raise ModelError(
            f"window={window} is too short for the model: with {counted(k, 'variable')} and "
            f"{counted(lags, 'lag')} it needs at least {needed} rows. Lengthen it."
        )
    return window


def _checked_bandwidth(bandwidth: Any) -> float:
    if isinstance(bandwidth, float) and bandwidth == math.inf:
        return bandwidth
    if number(bandwidth, "bandwidth") < 0.1:
        raise ModelError(f"bandwidth is in periods, and {bandwidth!r} is too short for any model.")
    return float(bandwidth)


def _require_kernel(model: Model) -> None:
    start, *later = model.recipe
    if model._is("latent") or (model._is_posterior and start.options.get("pandemic")):
        reason = "it already gives its rows weights or values of its own"
    elif any(each.kind.role == "system" for each in later) or "kernel" not in start.kind.services:
        reason = "they are for a VAR in levels, from cv.var or cv.bvar"
    elif model._fit.design.sample.week:
        reason = "its seasons follow the trading week"
    elif model._fit.design.sample.absorbs:
        reason = "its units' or dates' constants are absorbed with equal weights"
    else:
        return
    raise ModelError(
        f"a kernel's weights cannot take this model: {reason}. Use window= or breaks=."
    )


def _by_period(
    model: Model,
    sample: Sample,
    masks: Array,
    calendar: pd.Index,
    edges: list[int],
    progress: bool | None,
) -> Cases:
    labels = [
        f"{date_label(calendar[first])}..{date_label(calendar[stop - 1])}"
        for first, stop in itertools.pairwise(edges)
    ]

    def fitted(place: int) -> Model:
        if masks[place].sum() <= max(model.lags, sample.season or 0):
            raise ModelError("the period is too short for the model. Move the break.")
        return remade(model, sample.only(masks[place]))

    models, notes = each_case(dict(enumerate(labels)), fitted, "period", progress)
    return cases_of(models, "period", "independent", notes=notes)


def _by_date(
    models: ModelsByDate, labels: pd.Index, dependence: Dependence, note: str, progress: bool | None
) -> Cases:
    """Of a plain VAR's many dates, those for which cross-products vouch are fitted on demand."""
    count = len(models)
    is_screened = count > MOST_AT_ONCE and models.is_plain
    fitted = np.ones(count, dtype=bool)
    if is_screened:
        fitted = models.solved.doubtful.copy()
        fitted[np.argmin(fitted)] = True
    wanted = {place: labels[place] for place in np.flatnonzero(fitted).tolist()}
    made, notes = each_case(wanted, models.fitted, "date", progress, lenient=count > MOST_AT_ONCE)
    kept = ~fitted | labels.isin(list(made))
    if is_screened:
        notes += _explosive_notes(models, labels, ~fitted)
    else:
        notes = list(cases_of(made, "date", dependence, notes=notes).notes)
    if not kept.all():
        models = dataclasses.replace(models, dates=models.dates[kept])
        dependence = dependence if kept[0] and kept[-1] else "overlapping"
    dates = list(labels[kept])
    models.made.update({place: made[date] for place, date in enumerate(dates) if date in made})
    return Cases(
        labels=dates,
        _results=models,
        _noun="date",
        _dependence=dependence,
        _parts={},
        notes=(note, *notes),
    )


def _explosive_notes(models: ModelsByDate, labels: pd.Index, among: Array) -> list[str]:
    from causalvar.kernels.stability import correct_bias

    lag_matrices, sigma, _ = models.solved
    scale = algebra.deviations(sigma[among])[:, None, None, :]
    standard = lag_matrices[among] * scale / scale.mT
    ones = np.ones(standard.shape[1:])
    if not (explosive := correct_bias(standard, ones, ones, 0)[1]).any():
        return []
    dates = abridged(list(map(date_label, labels[among][explosive])), "date")
    text = f"The model is explosive in {dates}. Responses there grow without bound."
    return [warn(Note(text, "explosive"))]
