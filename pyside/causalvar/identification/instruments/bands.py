"""The bands of a model that rests on instruments: a block bootstrap, or Anderson-Rubin sets."""

import dataclasses

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import has_search, options_of, provider, provides
from causalvar.core.types import Array
from causalvar.dynamics.estimate import Estimate, PathStatistic, Request, drawn_estimate
from causalvar.dynamics.historical import History, usual_history
from causalvar.dynamics.moving_average import ma_matrices, run_forward
from causalvar.identification.build import reduced_form_of
from causalvar.identification.instruments.anderson_rubin import (
    confidence_sets,
    ratio_of,
    unbounded_notes,
)
from causalvar.identification.instruments.impact import ANDERSON_RUBIN, STEP
from causalvar.identification.instruments.instrument import Instrument, present
from causalvar.identification.instruments.posterior import instrumented_source
from causalvar.identification.instruments.scores import (
    InfluenceFunction,
    independent_rows,
    is_least_squares,
)
from causalvar.identification.instruments.strength import middling, weakness
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, unnamed
from causalvar.models.base.sampler import Settings, Source
from causalvar.resampling.bootstrap import bootstrap_source

# Fewer blocks than this would leave the draws too much alike.
_FEWEST_BLOCKS = 8
_ASSUMES_STRENGTH = (
    "These bands assume a strong instrument, and may mislead with a weak one such as this."
)
_SHARED = (
    "The draws take the units to be independent, but they share the instrument and so its "
    f"shock: these bands are too narrow. The sets of irf(interval='{ANDERSON_RUBIN}') allow for it."
)


def instrument_of(model: Model) -> Instrument:
    """The instruments in a model's recipe."""
    return options_of(model.recipe, STEP)["instrument"]


@provides(STEP, "sampler")
def _source(model: Model, settings: Settings) -> Source:
    fit, reduced, instrument = model._fit, reduced_form_of(model), instrument_of(model)
    if provider(reduced.recipe, "sampler"):
        values = instrument.on(fit.design.row_labels)
        targets = list(unnamed(model)._fit.shock_labels.anchors)
        source = instrumented_source(reduced, values, targets, settings)
    else:
        source = joint_bootstrap(model, settings)
    if _is_shared(fit, instrument) and source.kind != "dates":
        return dataclasses.replace(source, notes=[warn(_SHARED), *source.notes])
    return source


def _is_shared(fit: Fit, instrument: Instrument) -> bool:
    return bool(fit.design.sample.units) and instrument.is_common


def joint_bootstrap(model: Model, settings: Settings, *, plain: bool = False) -> Source:
    """The bootstrap of residuals and instruments together (Jentsch and Lunsford 2019).

    The rows before and after the instrument are resampled apart, so each draw has as much of it.
    """
    if settings.scheme == "wild":
        raise ModelError(
            "the wild bootstrap is not valid with an instrument: turning the sign of a residual "
            "and of the instrument together leaves their product as it was, so the bands ignore "
            "most of the uncertainty. Leave bootstrap to its default, the block bootstrap."
        )
    fit, instrument = model._fit, instrument_of(model)
    rows = np.flatnonzero(present(instrument.on(fit.design.row_labels)))
    first, stop = int(rows[0]), int(rows[-1]) + 1
    by_date = fit.shares_shocks or _is_shared(fit, instrument)
    usual = "dates" if by_date and settings.block_length is None else "block"
    scheme = settings.scheme or (usual if settings.indices is None else "residual")
    length = settings.block_length
    if scheme == "block" and length is None:
        length = max(1, min(round(5.03 * (stop - first) ** 0.25), len(rows) // _FEWEST_BLOCKS))
    if length is not None and length > len(rows) // 2:
        raise ModelError(
            f"block_length can be at most half of the instrument's {counted(len(rows), 'row')}."
        )
    breaks = tuple(sorted({*fit.breaks, first, stop} - {0, fit.design.nobs}))
    source = bootstrap_source(
        dataclasses.replace(model, _fit=dataclasses.replace(fit, breaks=breaks)),
        dataclasses.replace(settings, scheme=scheme, block_length=length),
        plain=plain,
    )
    together = "of residuals and instrument together"
    together += f" in blocks of {length}" if length else ""
    return dataclasses.replace(source, details=[together, *source.details])


@provides(STEP, "paths")
def _paths(model: Model, statistic: PathStatistic, request: Request) -> Estimate | None:
    if request.interval == ANDERSON_RUBIN:
        return _anderson_rubin(model, statistic, request)
    weak, unclear = weakness(model._parts["strength"]), middling(model._parts["strength"])
    if not ((weak or unclear) and request.settings.draws):
        return None
    estimate = drawn_estimate(model, statistic, request)
    has_sets = len(model._parts["strength"]) == 1 and is_least_squares(
        model._fit.base or model._fit
    )
    way_out = f" The sets of irf(interval='{ANDERSON_RUBIN}') hold however weak it is, if valid."
    doubt = (unclear or _ASSUMES_STRENGTH) + (way_out if has_sets else "")
    return estimate._replace(notes=[warn(doubt) if weak else doubt, *estimate.notes])


@provides(STEP, "history")
def _history(model: Model, cumulated: list[int], level: float, settings: Settings) -> History:
    history = usual_history(model, cumulated, level, settings)
    if settings.draws and weakness(model._parts["strength"]):
        return history._replace(notes=[warn(_ASSUMES_STRENGTH), *history.notes])
    return history


def _anderson_rubin(model: Model, statistic: PathStatistic, request: Request) -> Estimate:
    """The sets of Montiel Olea, Stock and Watson (2021), for responses relative to the anchor's."""
    _require_ratio(model, request)
    fit, point = model._fit, request.point
    anchor, lags = fit.shock_labels.anchors[0], request.hac_lags
    instrument = instrument_of(model)
    top, bottom = (
        independent_rows(fit.design, instrument, scores, lags)
        for scores in _response_scores(fit.base or fit, instrument, anchor, statistic.horizon)
    )
    top[:, :, statistic.cumulated] = top[:, :, statistic.cumulated].cumsum(axis=1)
    size = point[0, anchor, 0]
    ratio = ratio_of(point, size * top[..., None], bottom)
    bands, gaps = confidence_sets(ratio, request.levels)
    notes = unbounded_notes(bands, gaps, 1 / ratio.below.max())
    if (sizes := getattr(statistic, "sizes", None)) is None or np.isnan(sizes[0]):
        notes.append(
            f"The sets are for a shock that moves '{model.names[anchor]}' by {size:.4g}, which is "
            "the estimate of one standard deviation, taken as known. size= sets another."
        )
    if has_search(model.recipe):
        notes.append(warn("These sets take the selected model as given, so they are too narrow."))
    percents = listed((f"{100 * level:g}%" for level in request.levels), quote=False)
    method = f"{percents} Anderson-Rubin sets, which allow for a weak instrument"
    method += f" (Newey-West, {counted(lags, 'lag')})." if lags else "."
    return Estimate(point, bands, method=Note(method, ANDERSON_RUBIN), notes=notes, gaps=gaps)


def _require_ratio(model: Model, request: Request) -> None:
    fit = model._fit
    if request.verb != "irf":
        raise ModelError("Anderson-Rubin sets are for irf's responses to the instrument's shock.")
    if len(fit.shock_labels.names) > 1:
        raise ModelError(
            "Anderson-Rubin sets are for one instrument and one shock. With several, there are "
            "only the bootstrap's bands."
        )
    if not is_least_squares(fit.base or fit):
        raise ModelError(
            "Anderson-Rubin sets need a reduced form that was estimated by least squares, with no "
            "prior and no same-period terms. Start from cv.var or cv.vecm."
        )
    if request.hac_lags >= (rows := int(model._parts["strength"]["nobs"].iloc[0])):
        raise ModelError(f"hac_lags must be fewer than the instrument's {counted(rows, 'row')}.")
    cells = fit.design.nobs * request.point.size
    limits.within_limit(
        cells, limits.CELLS // 10, "rows times responses", "Ask for fewer horizons."
    )


def _response_scores(
    fit: Fit, instrument: Instrument, anchor: int, horizon: int
) -> tuple[Array, Array]:
    """The scores ``[T, horizon + 1, K]`` of the responses per unit of the anchor, and of its log.

    An error in the coefficients acts like a further input at each horizon: that error times the
    responses so far. So the scores run through the VAR as a series would.
    """
    design, influence = fit.design, InfluenceFunction(fit)
    (covariances,), scores = influence.covariances(instrument.on(design.row_labels))
    unit, scores = covariances / covariances[anchor], scores[:, 0] / covariances[anchor]
    responses = ma_matrices(fit.lag_matrices[None], unit[None, :, None], horizon)[0, :, :, 0]
    before = np.vstack([np.zeros((design.lags, design.k)), responses])
    states = np.array([before[h : h + design.lags][::-1].ravel() for h in range(horizon + 1)])
    inputs = influence.of(states @ _to_lags(design))
    inputs[:, 0] = scores - scores[:, [anchor]] * unit
    return run_forward(fit.lag_matrices, before[: design.lags], inputs), scores[:, anchor]


def _to_lags(design: Design) -> Array:
    """``[K p, m]``: how an equation's coefficients on the lagged levels move with its own."""
    units = np.eye(design.m, design.m + 1)
    levels = [design.levels(np.repeat(unit[:, None], design.k, axis=1))[:, 0] for unit in units.T]
    lagged = np.transpose(levels)[: design.k * design.lags]
    return lagged[:, :-1] - lagged[:, -1:]
