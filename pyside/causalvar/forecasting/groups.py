"""The units of a forecast, in groups whose futures have one covariance and are found together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Sample
from causalvar.dynamics.measurement import measurement_of
from causalvar.forecasting import scenario
from causalvar.forecasting.conditions import (
    Condition,
    conditions_of,
    edge_conditions,
    given_conditions,
    is_known,
)
from causalvar.forecasting.distribution import Predictive
from causalvar.forecasting.exog import future_terms
from causalvar.forecasting.origin import Origin, by_unit, pandemic_scales
from causalvar.forecasting.outlook import Question
from causalvar.forecasting.units import Units, units_of
from causalvar.models.base.design import triangular_factor
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.base.panel import effects_of
from causalvar.models.bayes.pandemic import ages


class Member(NamedTuple):
    """One unit's part of a question. ``age`` is that of its last row in the pandemic."""

    origin: Origin
    units: Units
    terms: Array
    age: int
    known: list[Condition]
    given: list[Condition]

    @property
    def kind(self) -> tuple[object, ...]:
        """What the members of a group share."""
        cells = tuple((each.step, each.variable, each.rows) for each in self.known + self.given)
        return self.age, self.units.steps.tobytes(), len(self.known), cells


class Group(NamedTuple):
    """The places of some members, and the statistic that is their future."""

    places: list[int]
    distribution: Predictive


def members_of(model: Model, question: Question) -> tuple[list[Member], list[str]]:
    """Each unit's part of a question, and notes on how ``exog`` was matched."""
    sample = model._fit.design.sample
    _check_scenario(sample, question)
    origins = question.origins(model, model.lags)
    terms, notes = future_terms(model._fit, origins, question.exog)
    timed = pandemic_scales(model) is not None
    row_ages = ages(sample, model.recipe[0].options["pandemic"]) if timed else None
    members = []
    for place, table in enumerate(by_unit(question.given, sample.by, origins, "given")):
        origin = origins[place]
        given = given_conditions(table, origin)
        set_aside = {(each.step, each.variable) for each in given if each.rows == 1}
        edge = edge_conditions(origin) if question.known else []
        known = [each for each in edge if (each.step, each.variable) not in set_aside]
        age = 0 if row_ages is None else int(row_ages[origin.row]) + origin.shift
        units = units_of(origin, question.view)
        members.append(Member(origin, units, terms[place], age, known, given))
    return members, notes


def _check_scenario(sample: Sample, question: Question) -> None:
    given = question.given
    if given is None and question.shocks is not None:
        raise ModelError("shocks names those that deliver a scenario, so it needs given.")
    if sample.units and (question.known or is_known(given)):
        raise ModelError("a panel keeps no ragged edge. Pass the known values as a table.")
    if sample.units and sample.by and not isinstance(given, str) and names_units(given, sample.by):
        positions(pd.unique(split_units(given, sample.by, "given")[1]), sample.units, "given")


def groups_of(model: Model, members: Sequence[Member], question: Question) -> list[Group]:
    """The members that are alike, each with their distribution."""
    fit, sample, measured = model._fit, model._fit.design.sample, measurement_of(model)
    common = _time_effects_root(fit)
    # Shocks beyond the model's own deliver a scenario only if all do.
    extra = common.shape[1] + (0 if measured is None else len(measured.names))
    named = scenario.drivers_of(question.shocks, model)
    drivers = np.append(named, np.full(extra, question.shocks is None))
    alike: dict[tuple[object, ...], list[int]] = {}
    for place, member in enumerate(members):
        alike.setdefault(member.kind, []).append(place)
    groups = []
    for number, places in enumerate(alike.values()):
        own = [members[place] for place in places]
        first, origins = own[0], [each.origin for each in own]
        known = conditions_of([each.known for each in own], origins, np.ones_like(drivers))
        given = conditions_of([each.given for each in own], origins, drivers)
        if given is not None:
            scenario.refuse_too_many(given, first.origin, fit)
        pasts = [each.past.to_numpy() if measured is None else sample.values for each in origins]
        distribution = Predictive(
            start=np.dstack([past[len(past) - model.lags :] for past in pasts]),
            terms=np.dstack([each.terms for each in own]),
            places=sample.unit_of[[each.row for each in origins]] if sample.absorbs else None,
            common=common,
            spread=np.sqrt(np.ravel(model._parts.get("variance_ratios", np.ones(fit.design.k)))),
            age=first.age + np.arange(1, len(first.terms) + 1),
            pandemic_scales=pandemic_scales(model),
            filled=pasts[0] if first.origin.is_drawn else pasts[0][:0],
            loadings=None if measured is None else measured.loadings,
            noise=None if measured is None else measured.noise,
            conditions=tuple(each for each in (known, given) if each is not None),
            filter=first.units.filter,
            steps=first.units.steps,
            offset=np.dstack([each.units.offset for each in own]),
            seed=question.settings.seed if question.keep_draws else None,
            group=number,
        )
        limits.within_limit(distribution.cells, limits.CELLS // 10, "numbers behind the intervals")
        groups.append(Group(places, distribution))
    return groups


def _time_effects_root(fit: Fit) -> Array:
    if not fit.design.sample.time_effects:
        return np.zeros((fit.design.k, 0))
    effects = effects_of(fit)[1]
    return triangular_factor(effects / np.sqrt(max(len(effects) - 1, 1))).T


def in_order(groups: Sequence[Group], values: Sequence[Array], axis: int) -> Array:
    """Each group's values, whose ``axis`` is the unit and the next the step, as rows of all."""
    by_place = {
        place: own
        for group, each in zip(groups, values, strict=True)
        for place, own in zip(group.places, np.moveaxis(each, axis, 0), strict=True)
    }
    return np.concatenate([by_place[place] for place in sorted(by_place)], axis=axis)
