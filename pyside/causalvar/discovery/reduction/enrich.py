"""Looking for variables that a simultaneous system has left out."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.errors import DataError, ModelError, listed
from causalvar.core.recipe import Step, provides, step
from causalvar.core.result import Test
from causalvar.core.types import Array, Data
from causalvar.data.matching import matched_rows
from causalvar.discovery.reduction.sem import search_equations, search_report
from causalvar.discovery.reduction.strategy import levels_for, strategy_text
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SEM, Model
from causalvar.models.base.step_options import Columns, Levels
from causalvar.models.sem.equations import System, checked, sample_of
from causalvar.models.sem.inference import exclusion_test, sem_model
from causalvar.models.sem.least_squares import Instrumented
from causalvar.models.sem.sem import system_model, system_on
from causalvar.models.sem.steps import fit_system


@by_case()
def enrich(
    model: SEM, candidates: Data, *, strategy: str | Mapping[str, Any] = "conservative"
) -> SEM:
    r"""Add to a SEM the omitted variables that belong in it (Krolzig 2003, equation 33).

    .. math:: B y_t = \Gamma z_t + C w_t + \eta_t

    The candidates w enter every equation. First C = 0 is tested as a whole, which controls the
    size of the search. Only if that is rejected is C reduced from general to specific. The model's
    own regressors all stay, and so does its identification.

    Parameters
    ----------
    model : SEM
        A system from `sem`.
    candidates : DataFrame, array, dict, polars or Arrow table, or path
        Exogenous variables that the model lacks; lag them yourself to try dynamics. They are
        matched by date if both tables have dates.
    strategy : {"conservative", "liberal"} or dict
        Tests at 1% or at 5%, as in `gets`.

    Returns
    -------
    SEM
        In its ``coef``, a candidate is exactly 0 where it does not belong. It adds ``added``, the
        candidates that entered each equation; ``joint``, the first test; ``general``, the model
        with every candidate; and ``log``, ``signs`` and ``reliability``, as in `gets`. `irf`
        repeats the search in each draw.

    See Also
    --------
    sem, gets

    References
    ----------
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()
    >>> model = cv.sem(data, {"consumption": ["gdp.l0"], "gdp": ["investment"]}, lags=2)
    >>> cv.enrich(model, data[["unemployment", "rate"]]).joint.df[0]
    4
    """
    if not isinstance(model, SEM):
        raise ModelError(
            f"enrich needs a SEM, not a {type(model).__name__}. Fit one with cv.sem; for a VAR, "
            "pass the candidates as exog and use cv.gets."
        )
    levels, estimator = levels_for(strategy), model._fit.estimator
    system, new = _with_candidates(model, candidates)
    general, design = system_model(system, estimator, quiet=True), system.design
    found = _search(general._fit, new, system.instruments, levels)
    fit = fit_system(design, found.free, found.instruments, estimator)
    held = {"free": found.free, "instruments": found.instruments, "estimator": estimator}
    options = {"candidates": new, "instruments": system.instruments, "levels": levels}
    labels = np.array(design.labels)
    added = {name: labels[found.free[:, i] & new].tolist() for i, name in enumerate(design.names)}
    return sem_model(
        fit,
        found.instruments,
        Step(verb="enrich", options=options, held=Step(verb="sem", options=held)),
        f"Enriched SEM ({strategy_text(levels)}, {estimator.upper()})",
        [_outcome(added, found.joint, levels["f"])],
        parent=general,
        added=added,
        joint=found.joint,
        **search_report(found.general, fit, found.instruments, levels),
    )


class _Found(NamedTuple):
    general: Instrumented
    joint: Test
    free: Array
    instruments: Array


def _search(fit: Fit, candidates: Array, instruments: Array, levels: Mapping[str, float]) -> _Found:
    general = Instrumented.of(fit.design, fit.free, instruments)
    free = fit.free & ~candidates[:, None]
    null = "no candidate belongs in any equation"
    joint = exclusion_test(general, free, instruments, "Joint test of the candidates", null)
    if joint.pvalue < levels["f"]:
        free = search_equations(general, ~candidates, levels)[0]
    # A candidate that entered no equation would only be a weak instrument.
    return _Found(general, joint, free, instruments & (~candidates | free.any(axis=1)))


@step("enrich", role="system")
def _enrich_fit(
    fit: Fit, *, candidates: Columns, instruments: Columns, levels: Levels, ties: Any
) -> Fit:
    found = _search(fit, candidates, instruments, levels)
    return fit_system(fit.design, found.free, found.instruments, fit.estimator)


def _with_candidates(model: SEM, candidates: Data) -> tuple[System, Array]:
    """The model's system with the candidates in every equation, and their columns of Z."""
    old, sample = model._fit.design, model._fit.design.sample
    if sample.is_broken:
        raise ModelError("enrich needs a sample without gaps. Fit the model to one run of rows.")
    variables = pd.DataFrame(sample.values, sample.index, model.names)
    extra = matched_rows(candidates, variables.index, "candidates")
    if extra.columns.empty:
        raise DataError("candidates has no columns of numbers.")
    if known := [name for name in extra if name in (*old.names, *old.labels)]:
        raise DataError(f"the model already has {listed(known)}. Leave that out of candidates.")
    exog = pd.DataFrame(
        np.hstack([sample.exog, extra.to_numpy()]), sample.index, [*sample.exog_names, *extra]
    )
    wider, notes = sample_of(variables, exog, old.lags, sample.trend, sample.season)
    design = Design(sample=wider, lags=old.lags)
    new = np.isin(design.labels, extra.columns)
    free = np.ones((len(new), design.k), dtype=bool)
    free[~new] = model._fit.free
    instruments = new | np.isin(design.labels, model.instruments)
    return checked(System(design, free, instruments, [*model._lasting_notes, *notes])), new


def _outcome(added: dict[str, list[str]], joint: Test, level: float) -> str:
    if joint.pvalue >= level:
        return f"The candidates are jointly insignificant at {100 * level:g}%, so none was added."
    entries = [f"{listed(names)} to '{equation}'" for equation, names in added.items() if names]
    if not entries:
        return "The candidates are jointly significant, but in no single equation; none was added."
    return f"Added: {'; '.join(entries)}."


@provides("enrich", "remake")
def _remake_enrich(parent: SEM, step: Step, old: Model) -> Model:
    fit, new = parent._fit, step.options["candidates"]
    sample = fit.design.sample
    exog = pd.DataFrame(sample.exog, sample.index, list(sample.exog_names))
    candidates = exog[np.array(fit.design.labels)[new]]
    rest = exog.drop(columns=candidates.columns)
    sample = dataclasses.replace(sample, exog_names=tuple(rest), exog=rest.to_numpy())
    instruments = step.options["instruments"][~new]
    without = system_on(sample, parent.lags, fit.free[~new], instruments, fit.estimator)
    return enrich(without, candidates, strategy=step.options["levels"])
