"""Estimating responses or variance shares, with bands from whatever sampler the model has."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, flag, positions, whole
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import provider
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.by_horizon import KEPT_FIELDS
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.identification.build import reduced_form_of
from causalvar.identification.recursive import assumed_order_note
from causalvar.io.dates.labels import period_unit
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.draws import Parameters
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Settings, Source
from causalvar.resampling.intervals import (
    INTERVALS,
    Bands,
    bands_of,
    checked_levels,
    few_draws_notes,
)
from causalvar.resampling.run import require_room, run
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of

_INTERVAL_NAMES = {"percentile": "percentile", "hall": "Hall", "joint": "joint (sup-t)"}


@record
class PathStatistic:
    """A function of the parameters by horizon, for one model or for a stack of draws."""

    horizon: int
    orthogonal: bool
    # The variables that are summed over horizons.
    cumulated: list[int]
    # Whether the shocks are each error's own, with the others following by their covariance.
    generalised: bool = False
    # Those of ``cumulated`` that are summed once more, and what each response is multiplied by.
    twice: tuple[int, ...] = ()
    scale: Array | None = None
    # In a factor model, ``[n, 1 + K, N]`` for the responses' N series, and their own variances.
    loadings: Array | None = None
    noise: Array | None = None

    @property
    def is_mapped(self) -> bool:
        """Whether the responses are other than the variables' own, or their sums."""
        return bool(self.twice) or self.scale is not None or self.loadings is not None

    def of_draws(self, draws: Parameters) -> Self:
        """The statistic with these draws' own loadings, if they have any."""
        return (
            self if draws.loadings is None else dataclasses.replace(self, loadings=draws.loadings)
        )

    def of(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Array:
        """``[n, horizon, response, shock]``. Without ``sigma``, the shocks are all there are."""
        raise NotImplementedError

    def paths(self, lag_matrices: Array, impact: Array, last: int) -> Array:
        """The responses at horizons 0 to ``last``, cumulated as asked."""
        paths = ma_matrices(lag_matrices, impact, last)
        if self.loadings is not None:
            paths = self.loadings[:, None, 1:].mT @ paths
        return self.summed(paths)

    def summed(self, paths: Array) -> Array:
        """Paths ``[n, horizon, response, shock]``, cumulated and scaled in place."""
        for places in filter(None, (self.cumulated, list(self.twice))):
            paths[:, :, places] = paths[:, :, places].cumsum(axis=1)
        if self.scale is not None:
            paths *= self.scale[:, None]
        return paths

    def doubts(self, model: Model, point: Array, values: Array) -> list[str]:
        """What is wrong with these draws of the statistic, if anything."""
        return []

    def __call__(self, draws: Parameters) -> Array:
        """The statistic of each draw."""
        return self.of_draws(draws).of(draws.lag_matrices, draws.orthogonal_impact, draws.sigma)


class Request(NamedTuple):
    """What was asked of `irf` or `fevd`, and the statistic at the model's own parameters."""

    verb: str
    levels: list[float]
    interval: str
    hac_lags: int
    settings: Settings
    point: Array


class Estimate(NamedTuple):
    """The answer, with the meanings of the fields of a Paths."""

    point: Array
    bands: Bands
    draws: Array | None = None
    draw_count: int = 0
    method: str = ""
    seed: int | None = None
    notes: Sequence[str] = ()
    least: Array | None = None
    most: Array | None = None
    gaps: Bands | None = None
    inner: tuple[Array, Array] | None = None
    corrected: Array | None = None
    weights: Array | None = None
    numbers: Array | None = None


def cumulated_places(cumulative: Any, names: Sequence[str]) -> list[int]:
    """The variables that a ``cumulative`` argument names."""
    if isinstance(cumulative, bool | np.bool_):
        cumulative = names if cumulative else []
    return positions(cumulative, names, "cumulative")


def cumulated_title(title: str, cumulated: Sequence[int], names: Sequence[str]) -> str:
    """A title that says which variables were summed."""
    if not cumulated:
        return title
    if len(cumulated) == len(names):
        return f"{title}, cumulated"
    return f"{title}, cumulated for {listed((names[i] for i in cumulated), quote=False)}"


def estimate_paths(
    model: Model | Process,
    statistic: PathStatistic,
    verb: str,
    *,
    level: Any,
    interval: Any,
    keep_draws: Any,
    hac_lags: Any = 0,
    **options: Any,
) -> dict[str, Any]:
    """The fields of a Paths but its title; ``options`` are those of ``settings_for``."""
    dynamics, keep_draws = dynamics_of(model, verb), flag(keep_draws, "keep_draws")
    names, recipe = dynamics.names, () if isinstance(model, Process) else model.recipe
    offered = [*INTERVALS, *(name for each in recipe for name in each.kind.intervals)]
    levels, kind = checked_levels(level), choice(interval, "interval", offered)
    hac_lags = whole(hac_lags, "hac_lags", 0, limits.LAGS)
    if hac_lags and kind in INTERVALS:
        raise ModelError("hac_lags is for interval='anderson-rubin', with an instrument.")
    if statistic.is_mapped and kind not in INTERVALS:
        raise ModelError(
            f"interval='{kind}' is for the VAR's own variables or their sums, so it cannot go with "
            "a factor model, or with original=True on these data. Leave interval out."
        )
    shock_names = list(dynamics.shocks.names) if statistic.orthogonal else names
    responses = dynamics.response_names
    cells = (statistic.horizon + 1) * len(responses) * len(shock_names)
    limits.within_limit(cells, limits.CELLS // 10, "numbers in the result")
    settings = None if isinstance(model, Process) else settings_for(model.nobs, **options)
    if settings:
        # Before the estimate, which may itself be large.
        require_room(settings.draws, cells)
    with np.errstate(all="ignore"):
        point = statistic.of(
            dynamics.lag_matrices[None], dynamics.impact[None], dynamics.sigma[None]
        )[0]
    if not np.isfinite(point).all():
        raise ModelError(
            f"the model is so explosive that {verb} overflows. Ask for a shorter horizon."
        )
    notes = notes_to_pass_on(model)
    if statistic.orthogonal and not dynamics.identified and len(names) > 1:
        notes.append(assumed_order_note(names))
    estimate = Estimate(point, {})
    if settings and isinstance(model, Model):
        request = Request(verb, levels, kind, hac_lags, settings, point)
        estimate = _estimate(model, statistic, request)
    fields = estimate._asdict()
    fields["_inner"], fields["_draw_numbers"] = fields.pop("inner"), fields.pop("numbers")
    return fields | {
        "_period": None if isinstance(model, Process) else period_of(model._fit.design.index),
        "names": responses,
        **({} if keep_draws else dict.fromkeys(KEPT_FIELDS)),
        "notes": [*notes, *estimate.notes, *few_draws_notes(estimate.draw_count, levels)],
        "_shock_names": None if shock_names == responses else shock_names,
    }


def period_of(index: pd.Index) -> str | None:
    """What one row of a sample is, such as "quarter", if its dates say."""
    unit = period_unit(index)
    return None if unit == "periods" else unit.removesuffix("s")


def _estimate(model: Model, statistic: PathStatistic, request: Request) -> Estimate:
    own = provider(model.recipe, "paths")
    if own is None:
        return drawn_estimate(model, statistic, request)
    if statistic.orthogonal:
        return own(model, statistic, request) or drawn_estimate(model, statistic, request)
    if request.interval not in INTERVALS:
        raise ModelError(f"interval='{request.interval}' is for the model's identified shocks.")
    return drawn_estimate(reduced_form_of(model), statistic, request)


def drawn_estimate(model: Model, statistic: PathStatistic, request: Request) -> Estimate:
    """The usual answer: the statistic at the estimate, with bands from the model's sampler."""
    settings, point = request.settings, request.point
    if not settings.draws:
        return Estimate(point, {})
    source = source_of(model, settings)
    values, centre, notes, weights, numbers = run(source, [statistic], settings)[0]
    bands = bands_of(values, request.levels, request.interval, centre, settings.workers, weights)
    notes += statistic.doubts(model, point, values)
    notes += scheme_notes(statistic, settings)
    notes += _outside_notes(point, bands[request.levels[0]], source)
    method = caption(source, request, len(values))
    corrected = (
        None if np.array_equal(source.centre.lag_matrices[0], model._fit.lag_matrices) else centre
    )
    return Estimate(
        point,
        bands,
        values,
        len(values),
        method,
        settings.seed,
        notes,
        corrected=corrected,
        weights=weights,
        numbers=numbers,
    )


def scheme_notes(statistic: PathStatistic, settings: Settings) -> list[str]:
    """The warning against the wild bootstrap, where it applies."""
    if settings.scheme != "wild" or not (statistic.orthogonal or statistic.generalised):
        return []
    return [
        warn(
            "The wild bootstrap only flips the residuals' signs, which leaves their covariance "
            "as it was, so its bands for orthogonal responses are too narrow. Use "
            "bootstrap='block'."
        )
    ]


def caption(source: Source, request: Request, draws: int) -> str:
    """How the bands were made, in words."""
    percents = listed((f"{100 * level:g}%" for level in request.levels), quote=False)
    kind = _INTERVAL_NAMES.get(request.interval, request.interval)
    clauses = [f"{percents} {kind} bands from {counted(draws, source.noun)}", *source.details]
    return Note(f"{', '.join(clauses)} (seed {request.settings.seed}).", source.kind)


def _outside_notes(point: Array, band: tuple[Array, Array], source: Source) -> list[str]:
    slack = 1e-7 * np.abs(point).max(axis=(0, 2), keepdims=True)
    outside = int(((point < band[0] - slack) | (point > band[1] + slack)).sum())
    if not outside:
        return []
    cells = f"{outside:,} of {counted(point.size, 'cell')}"
    return [f"The estimate lies outside its band in {cells}: {source.outside}."]
