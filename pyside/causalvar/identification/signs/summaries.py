"""Responses, shares and history of a set-identified model, from its accepted draws."""

import dataclasses

import numpy as np

from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.dynamics.estimate import Estimate, PathStatistic, Request, caption
from causalvar.dynamics.historical import (
    HISTORY_BANDS,
    History,
    HistoryStatistic,
    contributions_of,
    summed,
)
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.identification.build import reduced_form_of
from causalvar.identification.signs.accepted import Accepted, accepted_draws
from causalvar.identification.signs.bounds import shortest_cover
from causalvar.identification.signs.reduced_forms import reduced_forms
from causalvar.identification.signs.restrictions import SignRestrictions
from causalvar.identification.signs.robust import drawn_sets, require_exact_bounds, sets_of
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.model import Model, unnamed
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.base.shocks import OTHER
from causalvar.resampling.intervals import bands_of
from causalvar.resampling.run import require_room, run

_ONE_MODEL = (
    "Without draws, this is the one accepted model nearest the medians. Many others fit as well; "
    "draws= gives their medians and bands."
)
_MEDIANS = (
    "The estimate is the median of the draws, cell by cell, and belongs to no single model"
    "{}; draws=0 gives the accepted model nearest the medians."
)
_PRIOR = (
    "The data cannot choose among the accepted rotations, so these bands owe much to weighting "
    "them all alike, however long the sample."
)


def accepted_of(
    model: Model, restrictions: SignRestrictions, settings: Settings
) -> tuple[Accepted, Source]:
    """A model's accepted draws, and the same as a source of draws for any statistic."""
    forms = reduced_forms(reduced_form_of(model), settings)
    accepted = accepted_draws(restrictions, forms, settings)
    draws = accepted.draws
    worth = [f"worth {draws.effective:,.0f} of equal weight"] if draws.weight is not None else []
    return accepted, Source(
        sampler=draws,
        centre=parameters_of(unnamed(model)._fit),
        noun=f"accepted {forms.noun}",
        kind=forms.kind,
        details=[*forms.details, *worth],
        notes=[*forms.notes, *accepted.notes],
        outside="it is one accepted model among many",
        cells=draws.coef[0].size,
        quick=True,
    )


def set_estimate(
    model: Model, restrictions: SignRestrictions, statistic: PathStatistic, request: Request
) -> Estimate:
    """Weighted medians and bands or, if asked, the identified set and its robust region."""
    if request.interval == "hall":
        raise ModelError(
            "interval='hall' reflects draws about an estimate, and signs give a set of them. Use "
            "'percentile' or 'robust'."
        )
    if request.interval == "robust":
        return _robust_estimate(model, restrictions, statistic, request)
    if not request.settings.draws:
        return Estimate(request.point, {}, notes=[_ONE_MODEL])
    usual = _median_estimate(model, restrictions, statistic, request)
    bounded = len(restrictions.shocks) == 1 and not restrictions.episodes and request.verb == "irf"
    way_out = " cv.irf(interval='robust') shows what holds under any weighting." if bounded else ""
    return usual._replace(notes=[*usual.notes, _PRIOR + way_out])


def _median_estimate(
    model: Model, restrictions: SignRestrictions, statistic: PathStatistic, request: Request
) -> Estimate:
    accepted, source = accepted_of(model, restrictions, request.settings)
    settings = dataclasses.replace(request.settings, draws=len(accepted.draws))
    values, _, notes, weights, _ = run(source, [statistic], settings)[0]
    # The band of level 0 is the median.
    bands = bands_of(values, [*request.levels, 0.0], workers=settings.workers, weights=weights)
    median = bands.pop(0.0)[0]
    if request.interval == "joint":
        bands = bands_of(values, request.levels, "joint", weights=weights)
    notes.append(_MEDIANS.format(", so shares need not add up" if request.verb == "fevd" else ""))
    if isinstance(statistic, ResponseStatistic) and statistic.sizes is not None:
        notes.append(
            "Each draw is divided by its own impact on the anchor, which may be near zero, so "
            "these bands have heavy tails. Papers often scale all draws by the median impact: "
            "for that, leave out size and multiply."
        )
    method = caption(source, request, len(values))
    shares = None if weights is None else weights / weights.sum()
    return Estimate(
        median, bands, values, len(values), method, settings.seed, notes, weights=shares
    )


def _robust_estimate(
    model: Model, restrictions: SignRestrictions, statistic: PathStatistic, request: Request
) -> Estimate:
    require_exact_bounds(restrictions, statistic)
    reduced, settings, levels = reduced_form_of(model), request.settings, request.levels
    own = sets_of(restrictions, statistic, parameters_of(reduced._fit))["ends"]
    least, most = own[0] if len(own) else (None, None)
    notes = [] if len(own) else [warn("At the estimate the identified set is empty.")]
    if not settings.draws:
        return Estimate(request.point, {}, notes=[_ONE_MODEL, *notes], least=least, most=most)
    require_room(settings.draws, 3 * request.point.size)
    usual = _median_estimate(
        model, restrictions, statistic, request._replace(interval="percentile")
    )
    source = reduced_forms(reduced, settings)
    sets = drawn_sets(restrictions, statistic, source, settings)
    percents = listed((f"{100 * level:g}%" for level in levels), quote=False)
    method = (
        f"{percents} robust region, which holds the whole identified set in that share of "
        f"{counted(len(sets.least), source.noun)} (seed {settings.seed})."
    )
    notes.append(f"The identified set is not empty in {sets.share:.1%} of the reduced forms drawn.")
    design = reduced._fit.design
    is_flat = source.kind == "posterior" and not reduced._is_posterior
    if is_flat and (gap := np.sqrt(design.nobs / design.divisor) - 1) > 0.03:
        notes.append(
            f"The set at the estimate divides by T - m, and the posterior by about T. So that set "
            f"is some {gap:.0%} larger than the posterior's, and may reach past the region."
        )
    return usual._replace(
        bands={at: shortest_cover(sets.least, sets.most, sets.weights, at) for at in levels},
        method=Note(method, source.kind),
        notes=[*usual.notes, *notes],
        least=least,
        most=most,
        inner=usual.bands[levels[0]],
    )


def drawn_history(
    model: Model,
    restrictions: SignRestrictions,
    settings: Settings,
    cumulated: list[int],
    level: float,
) -> History:
    """The weighted medians and band of the draws' contributions."""
    design, labels = model._fit.design, model._fit.shock_labels
    require_room(settings.draws, design.nobs * design.k * min(design.k, len(labels.names) + 1))
    accepted, source = accepted_of(model, restrictions, settings)
    settings = dataclasses.replace(settings, draws=len(accepted.draws))
    values, _, _, weights, _ = run(source, [HistoryStatistic(cumulated=cumulated)], settings)[0]
    bands = bands_of(values, [0.0, level], weights=weights)
    median, rest = bands[0.0][0].copy(), "the baseline"
    if len(labels.names) < design.k:
        whole = summed(design, contributions_of(reduced_form_of(model)._fit), cumulated).sum(axis=2)
        median[:, :, -1], rest = whole - median[:, :, :-1].sum(axis=2), f"'{OTHER}'"
    note = (
        f"Each shock's contribution is a median of {counted(len(values), 'accepted draw')}, with a "
        f"{100 * level:g}% band. Medians do not add up, so {rest} is what they leave of the data."
    )
    return History(median, [*accepted.notes, Note(note, HISTORY_BANDS)], bands[level])
