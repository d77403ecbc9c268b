"""Reading the equations of a simultaneous system into a design, its cells and its instruments."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError, ModelError, listed
from causalvar.core.types import Array
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample
from causalvar.models.base.design import Design, lag_label
from causalvar.models.base.design_checks import SINGULAR, checked_design

# The longest lag that an equation can name; ``lags`` itself may be longer.
_LONGEST_NAMED_LAG = 60


class Term(NamedTuple):
    """A column of the data at some lag."""

    name: str
    lag: int


class SemEquations(NamedTuple):
    """Each equation's regressors, further instruments, and the variables with no equation."""

    terms: dict[str, list[Term]]
    instruments: list[Term]
    endogenous: list[str]


class System(NamedTuple):
    """A design, with masks of the equations' cells and of the instruments among Z's columns."""

    design: Design
    free: Array
    instruments: Array
    notes: list[str]


def read_equations(
    equations: Any, endogenous: Any, instruments: Any, columns: list[str], terms: Sequence[str]
) -> SemEquations:
    """The user's arguments, with each label looked up. Deterministic ``terms`` enter anyway."""
    if not isinstance(equations, Mapping) or not equations:
        raise ModelError(
            'equations maps each endogenous variable to its regressors, as in {"q": ["p.l0", '
            f'"income"], "p": ["q.l0", "cost"]}}, not {equations!r}.'
        )
    keys = [columns[j] for j in positions(list(equations), columns, "equations")]
    others = [columns[j] for j in positions(_items(endogenous), columns, "endogenous")]
    others = [name for name in others if name not in keys]
    known: dict[str, Term | None] = dict.fromkeys(terms)
    for lag in range(_LONGEST_NAMED_LAG + 1):
        known |= {lag_label(name, lag): Term(name, lag) for name in columns}
    known |= {name: Term(name, 0) for name in columns}

    def look_up(labels: Any, where: str) -> list[Term]:
        found = []
        for label in map(str, _items(labels)):
            if label not in known:
                positions(label, [*columns, *(lag_label(key, 0) for key in keys)], where)
            if (term := known[label]) is None:
                continue
            if not term.lag and label != term.name and term.name not in (*keys, *others):
                raise ModelError(
                    f"{where} names '{label}', but '{term.name}' has no equation. Write "
                    f"'{term.name}' if it is exogenous; if not, give it an equation or list it in "
                    "endogenous."
                )
            found.append(term)
        return found

    named = {
        key: look_up(labels, f"the equation of '{key}'")
        for key, labels in zip(keys, equations.values(), strict=True)
    }
    for key in keys:
        if Term(key, 0) in named[key]:
            raise ModelError(f"the equation of '{key}' has '{key}' itself among its regressors.")
    extra = look_up(instruments, "instruments")
    if wrong := [term.name for term in extra if not term.lag and term.name in (*keys, *others)]:
        raise ModelError(f"instruments names {listed(wrong)}, but an instrument is not endogenous.")
    return SemEquations({name: named[name] for name in columns if name in named}, extra, others)


def _items(value: Any) -> list[Any]:
    return [] if value is None else as_list(value)


def system_of(
    frame: pd.DataFrame, equations: SemEquations, lags: int, trend: Any, season: Any
) -> System:
    """The system on data in order of time. Equations that hold exactly are taken as identities."""
    system = _unchecked(frame, equations, lags, trend, season)
    if identities := _identities(system):
        kept = {key: terms for key, terms in equations.terms.items() if key not in identities}
        if not kept:
            raise DataError(f"every equation holds exactly: {listed(identities)} are collinear.")
        endogenous = [*equations.endogenous, *identities]
        given = [
            term
            for key in identities
            for term in equations.terms[key]
            if term.lag or term.name not in (*kept, *endogenous)
        ]
        equations = SemEquations(kept, [*equations.instruments, *given], endogenous)
        system = _unchecked(frame, equations, lags, trend, season)
        system.notes.append(
            f"Taken as identities, since they hold exactly: the equations of {listed(identities)}. "
            "They are not estimated, and their exogenous variables serve as instruments."
        )
    return checked(system)


def _unchecked(
    frame: pd.DataFrame, equations: SemEquations, lags: int, trend: Any, season: Any
) -> System:
    keys = list(equations.terms)
    named = {*equations.instruments, *(term for each in equations.terms.values() for term in each)}
    longest = max([lags, *(term.lag for term in named if term.name in keys)])

    def label(term: Term) -> str:
        plain = not term.lag and term.name not in (*keys, *equations.endogenous)
        return term.name if plain else lag_label(*term)

    places = {name: place for place, name in enumerate(frame.columns)}
    outside = sorted(named, key=lambda term: (places[term.name], term.lag))
    outside = [term for term in outside if term.name not in keys]
    exog = pd.DataFrame({label(t): frame[t.name].shift(t.lag) for t in outside}, frame.index)
    sample, notes = sample_of(frame[keys], exog, longest, trend, season)
    if longest >= len(sample.index):
        checked_design(sample, longest)
    design = Design(sample=sample, lags=longest)
    everywhere = design.deterministic | ((design.lag_of > 0) & (design.lag_of <= lags))
    labels = design.labels
    free = np.column_stack(
        [np.isin(labels, [label(term) for term in terms]) for terms in equations.terms.values()]
    )
    free[: design.m] |= everywhere[:, None]
    current = [lag_label(name, 0) for name in (*keys, *equations.endogenous)]
    return System(design, free, ~np.isin(labels, current), notes)


def sample_of(
    variables: pd.DataFrame, exog: pd.DataFrame, lags: int, trend: Any, season: Any
) -> tuple[Sample, list[str]]:
    """The common sample, in which ``exog`` need have no values in the rows that only give lags."""
    if empty := [name for table in (variables, exog) for name in table if table[name].isna().all()]:
        raise DataError(f"there are no values of {listed(empty)}.")
    if exog.columns.empty:
        return prepare(variables, trend=trend, season=season)
    exog = exog.bfill(limit=lags, limit_area="outside") if lags else exog
    return prepare(variables, trend=trend, season=season, exog=exog)


def _identities(system: System) -> list[str]:
    design, found = system.design, []
    for equation, used in enumerate(system.free.T):
        regressors, target = design.factor[:, used], design.factor[:, design.m + equation]
        gap = target - regressors @ np.linalg.lstsq(regressors, target)[0]
        if np.linalg.norm(gap) < SINGULAR < np.linalg.norm(target) and used.sum() < design.nobs:
            found.append(design.names[equation])
    return found


def checked(system: System) -> System:
    """Refuse too few rows, and instruments or variables that are collinear."""
    design, sample = system.design, system.design.sample
    exogenous = system.instruments[design.m - len(sample.exog_names) : design.m]
    names = tuple(name for name, kept in zip(sample.exog_names, exogenous, strict=True) if kept)
    reduced = dataclasses.replace(sample, exog_names=names, exog=sample.exog[:, exogenous])
    samples = [reduced]
    if not exogenous.all() and not design.lags:
        # Without a reduced form to estimate, two equations may explain copies of one variable.
        samples = [
            dataclasses.replace(reduced, names=(name,), values=sample.values[:, [j]])
            for j, name in enumerate(sample.names)
        ]
    notes = [note for each in samples for note in checked_design(each, design.lags)[1]]
    return system._replace(notes=[*system.notes, *notes])
