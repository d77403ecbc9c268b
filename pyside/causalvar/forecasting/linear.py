"""The future of a linear model: at its estimate, or over draws of its parameters."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list
from causalvar.core.errors import abridged, counted, warn
from causalvar.core.record import record
from causalvar.core.seeds import generator, stream_of
from causalvar.core.types import Array
from causalvar.dynamics.measurement import measurement_of
from causalvar.forecasting import scenario
from causalvar.forecasting.conditions import edge_notes, is_known
from causalvar.forecasting.groups import Group, Member, groups_of, in_order, members_of
from causalvar.forecasting.origin import pandemic_scales
from causalvar.forecasting.outlook import Mixture, Outlook, Question, labels_of
from causalvar.forecasting.periods import rows_in
from causalvar.forecasting.units import unit_notes
from causalvar.identification.build import reduced_form_of
from causalvar.identification.recursive import assumed_order_note
from causalvar.io.dates.labels import date_label
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.draws import Parameters, parameters_of
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.resampling.run import require_room, run
from causalvar.resampling.source import source_of

_USUAL_DRAWS = 1000
# Where volatility or data are drawn, a scenario's shocks are the means over so many draws.
_DRAWS_FOR_SHOCKS = 200
_ONE_OF_MANY = (
    "The signs allow many models, and the forecast is that of the one nearest their medians. Only "
    "intervals with draws cover the others, and are wide if some barely move what is given."
)


@record
class NumberedSampler:
    """Another sampler's draws, which know their numbers."""

    sampler: Sampler

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        return dataclasses.replace(self.sampler(first, count), first=first)


def forecasting_form(model: Model) -> Model:
    """The reduced form of an SVAR whose identification leaves its forecasts alone."""
    reduced = reduced_form_of(model)
    later = model.recipe[len(reduced.recipe) :]
    same = np.allclose(reduced._fit.sigma, model._fit.sigma, rtol=1e-8, atol=0)
    return reduced if same and not (model._fit.breaks or any(s.held for s in later)) else model


def linear_outlook(model: Model, question: Question) -> Outlook:
    """The answer to a question, for all units."""
    fit, latent = fit_of(model, "forecast", LINEAR), model._is("latent")
    members, exog_notes = members_of(model, question)
    groups, first = groups_of(model, members, question), members[0]
    notes = [*notes_to_pass_on(model), *exog_notes]
    asked = question.known or is_known(question.given)
    notes += edge_notes(first.known + first.given, first.origin, asked)
    notes += [*unit_notes(first.units, question.view, first.origin), *_variance_notes(model)]
    settings, estimate, source = question.settings, parameters_of(fit), None
    if settings.draws or latent:
        settings = dataclasses.replace(settings, draws=settings.draws or _USUAL_DRAWS)
        source = source_of(forecasting_form(model) if question.shocks is None else model, settings)
    fields: dict[str, Any] = {}
    with np.errstate(all="ignore"):
        if any(each.distribution.conditions for each in groups):
            few = min(settings.draws, _DRAWS_FOR_SHOCKS)
            typical = source.sampler(0, few) if source and latent else estimate
            fields, remarks = _scenario(model, question, members, groups, typical)
            notes += remarks
        values = in_order(groups, [each.distribution(estimate) for each in groups], 2)
        point, weights = values[0, 0], np.ones(1)
        if source is not None:
            values, weights, fields["method"], remarks = _drawn(source, groups, settings)
            fields |= {"draw_count": len(values), "seed": settings.seed}
            notes += remarks
    mixture, paths = Mixture(values[:, 0], values[:, 1], weights), None
    if latent:
        point = _middle(mixture, first.units.logged)
    if question.keep_draws:
        fields["seed"] = settings.seed
        paths = _resampled(values[:, 2], weights, settings) if source else _paths(estimate, groups)
    origins, units = [each.origin for each in members], [each.units for each in members]
    fields["notes"] = tuple(notes)
    return Outlook(fit.design.sample.by, origins, units, point, mixture, paths, fields)


def _middle(mixture: Mixture, logged: Array) -> Array:
    """The mean, exactly so where all draws agree; but the median where a log is to be undone."""
    means = mixture.means
    mean = means[0] + np.tensordot(mixture.weights, means - means[0], 1)
    return np.where(logged, mixture.quantile(0.5), mean) if logged.any() else mean


def _drawn(
    source: Source, groups: Sequence[Group], settings: Settings
) -> tuple[Array, Array, str, list[str]]:
    """The distributions in each draw ``[draw, part, row, K]``, weights, the method, and notes."""
    distributions = [each.distribution for each in groups]
    cells = source.cells + 3 * max(each.cells for each in distributions)
    sampler = NumberedSampler(sampler=source.sampler)
    drawn = run(dataclasses.replace(source, sampler=sampler, cells=cells), distributions, settings)
    values = in_order(groups, [each.values for each in drawn], 2)
    weights = np.ones(len(values)) if drawn[0].weights is None else drawn[0].weights
    clauses = [counted(len(values), source.noun), *source.details]
    method = (
        f"The intervals include the coefficients' uncertainty, from {', '.join(clauses)} "
        f"(seed {settings.seed})."
    )
    return values, weights / weights.sum(), method, drawn[0].notes


def _resampled(paths: Array, weights: Array, settings: Settings) -> Array:
    """Weighted paths as equally likely ones, by systematic resampling."""
    if not np.ptp(weights):
        return paths
    start = generator(settings.seed, stream=stream_of("weighted paths")).random()
    shares = (start + np.arange(len(paths))) / len(paths)
    return paths[np.searchsorted(weights.cumsum()[:-1], shares)]


def _paths(estimate: Parameters, groups: Sequence[Group]) -> Array:
    """Futures that take the coefficients as known."""
    require_room(_USUAL_DRAWS, sum(each.distribution.offset.size for each in groups))
    return in_order(groups, [each.distribution.paths(estimate, _USUAL_DRAWS) for each in groups], 1)


def _scenario(
    model: Model,
    question: Question,
    members: Sequence[Member],
    groups: Sequence[Group],
    typical: Parameters,
) -> tuple[dict[str, Any], list[str]]:
    """The fields that only a scenario has, and notes on the shocks that it needs."""
    fit, origins = model._fit, [each.origin for each in members]
    needs = [each.distribution.needs(typical) for each in groups]
    for group, own in zip(groups, needs, strict=True):
        for conditions, unmet in zip(group.distribution.conditions, own.unmet, strict=True):
            scenario.refuse_unmet(unmet, conditions, origins[group.places[0]], fit)
    by, names = fit.design.sample.by, origins[0].names
    index = labels_of(by, origins, [each.dates for each in origins])
    shocks = in_order(groups, [each.shocks for each in needs], 0)
    delivering = in_order(groups, [each.delivering for each in needs], 0)
    effects = pd.DataFrame(in_order(groups, [each.effects for each in needs], 0), index, names)
    needed = scenario.shock_table(delivering, index, fit)
    assumed = any(each.given for each in members) and not is_known(question.given)
    count = sum(len(each.given or each.known) for each in members)
    named, notes = None if question.shocks is None else as_list(question.shocks), []
    if named and fit.impact is None and fit.design.k > 1:
        notes.append(assumed_order_note(model.names))
    if named and model._is("set_identified"):
        notes.append(_ONE_OF_MANY)
    notes.append(scenario.size_note(needed, count, named, assumed))
    if assumed:
        notes.append(scenario.modesty_note(effects))
    if assumed and members[0].known:
        notes.append("The table of shocks also holds the news in the known values.")
    if question.known and (replaced := _replaced(members[0])):
        notes.append(warn(f"given takes the place of the known {abridged(replaced, 'value')}."))
    if assumed and question.view.original:
        notes.append("given is in the model's units, and only the result in the original ones.")
    shown = labels_of(by, origins, [each.units.dates for each in members])
    fixed = np.vstack([_fixed_cells(each, question.view.period) for each in members])
    return {
        "shocks": scenario.shock_table(shocks, index, fit),
        "plausibility": scenario.plausibility_of(needed, count),
        "modesty": float(effects.to_numpy().max()) if assumed else None,
        "_given": pd.DataFrame(fixed, shown, names),
    }, notes


def _replaced(member: Member) -> list[str]:
    """The cells of the ragged edge to which ``given`` gives another value."""
    origin = member.origin
    return [
        f"'{origin.names[each.variable]}' in {date_label(origin.dates[each.step])}"
        for each in member.given
        if each.rows == 1 and abs(each.value - origin.known[each.step, each.variable]) > 0
    ]


def _fixed_cells(member: Member, period: str | None) -> Array:
    """Which of the cells that are shown have a condition of their own."""
    rows = rows_in(period, member.origin.past.index)
    fixed = np.zeros(member.units.offset.shape, bool)
    for each in member.known + member.given:
        fixed[member.units.steps == each.step, each.variable] |= each.rows == rows
    return fixed


def _variance_notes(model: Model) -> list[str]:
    sample, notes = model._fit.design.sample, []
    if "variance_ratios" in model._parts:
        notes.append("The intervals use the variances after the break.")
    if "scales" in model._parts:
        notes.append("The intervals start from the latest volatility, and simulate its future.")
    if pandemic_scales(model) is not None:
        notes.append("The intervals carry the pandemic's scale of the shocks forward.")
    elif sample.weights is not None and not model._is("latent"):
        notes.append("The intervals are those of rows of weight 1.")
    if sample.time_effects:
        notes.append(
            "Future time effects are taken as independent draws around the mean of the past ones. "
            "If they trend or persist, the forecasts miss that."
        )
    if measurement_of(model) is not None:
        notes.append(
            "What the factors leave of a series is forecast as white noise, though it may persist."
        )
    return notes
