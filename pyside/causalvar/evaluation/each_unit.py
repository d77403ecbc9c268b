"""A panel's recipe on each unit alone, and the test that one model serves all."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from causalvar.cases.result import Cases, Dependence, cases_of
from causalvar.cases.verbs import case_warnings
from causalvar.core.errors import (
    CausalVarError,
    ModelError,
    abridged,
    collected_warnings,
    counted,
    warn,
)
from causalvar.core.notes import Note
from causalvar.core.progress import bar
from causalvar.data.sample import Sample
from causalvar.diagnostics.poolability import poolability_test
from causalvar.dynamics.mean_of_units import UNIT
from causalvar.evaluation.refit import remade
from causalvar.models.base.design import Design
from causalvar.models.base.fit import JACKKNIFE, POSTERIOR, Fit
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.models.base.panel import require_panel

_DEVIATIONS = (
    "One unit cannot have time effects of its own, so each unit's model is of its deviations from "
    "the panel's time effects."
)
_NO_JACKKNIFE = "The units' own models have no jackknife; their bands are corrected for bias."
_OTHER_DATES = (
    "The units share shocks, and their draws cannot be paired date by date, so the bands of their "
    "mean are too narrow. Fit the panel with time_effects=True, or on dates that all units have."
)


def each_unit(model: Model) -> Cases:
    r"""Make a panel's model again for each unit alone, and test whether one model serves all.

    .. math:: y_{it} = c_i + A_{i1} y_{i,t-1} + \dots + A_{ip} y_{i,t-p} + u_{it}

    If the units' dynamics differ, the pooled model does not estimate their mean, however long the
    sample. The mean of the units' own responses does (Pesaran and Smith 1995), and `irf` gives it
    as ``mean``. With time effects, each unit's variables are deviations from those. A unit that
    cannot have a model of its own is left out, with a warning.

    Parameters
    ----------
    model : VAR, SVAR or VECM
        A model that was fitted with ``by``.

    Returns
    -------
    Cases
        A model for each unit, and ``poolability``: the Test that all units have the same lag
        matrices, each with its own constant, other terms and covariance.

    See Also
    --------
    var, irf, refit

    References
    ----------
    Pesaran and Smith (1995)
    Swamy (1970)

    Examples
    --------
    >>> import causalvar as cv, pandas as pd
    >>> truth = cv.var_process([[0.5, 0.0], [0.2, 0.4]], names=["x", "y"])
    >>> long = pd.concat(cv.simulate(truth, 80, seed=j).assign(firm=j) for j in range(4))
    >>> units = cv.each_unit(cv.var(long, 1, by="firm"))
    >>> units.labels, units.poolability.df
    (['0', '1', '2', '3'], 12)
    >>> cv.irf(units, 8, draws=200, seed=1).mean.point.shape
    (9, 2, 2)
    """
    fit = fit_of(model, "each_unit", LINEAR)
    sample, notes = fit.design.sample, []
    require_panel(sample, "each_unit")
    if sample.time_effects:
        sample, notes = _less_time_effects(sample), [_DEVIATIONS]
    if fit.estimator == POSTERIOR:  # its weights were estimated
        sample = dataclasses.replace(sample, weights=None)
    if fit.estimator == JACKKNIFE:
        model = dataclasses.replace(model, recipe=(model.recipe[0], *model.recipe[2:]))
        notes.append(_NO_JACKKNIFE)
    models, own_notes = _own_models(model, dataclasses.replace(sample, absorbs_units=False))
    designs = [Design(sample=each._fit.design.sample, lags=model.lags) for each in models.values()]
    dependence = _dependence(fit, designs)
    notes += [warn(_OTHER_DATES)] if dependence == "overlapping" else []
    parts = {}
    if all(design.divisor > design.k for design in designs):
        parts["poolability"] = poolability_test(designs)
    else:
        notes.append("There is no test of poolability: a unit is too short for least squares.")
    return cases_of(models, UNIT, dependence, notes=[*notes, *own_notes], **parts)


def _less_time_effects(sample: Sample) -> Sample:
    """The variables and exog as deviations, with no trend or seasons: the time effects had them."""
    effects = Design(sample=sample, lags=0).effects
    assert effects is not None
    assert effects.dates is not None
    values, exog = (
        table - effects.of(table)[1][effects.dates.of] for table in (sample.values, sample.exog)
    )
    return dataclasses.replace(
        sample, values=values, exog=exog, trend="const", season=None, time_effects=False
    )


def _own_models(model: Model, sample: Sample) -> tuple[dict[str, Model], list[str]]:
    """The model of each unit that can have one, and notes on these and on the others."""
    models, doubts, faults = {}, {}, {}
    with bar(len(sample.units), None, "units") as advance:
        for unit, rows in zip(sample.units, sample.unit_rows, strict=True):
            try:
                with advance.step(1), collected_warnings() as said:
                    models[unit] = remade(model, _unit_alone(sample, rows))
                doubts[unit] = said
            except CausalVarError as fault:
                faults[unit] = str(fault)
    if not faults:
        return models, case_warnings(doubts, UNIT)
    (first, reason), names = next(iter(faults.items())), [f"'{unit}'" for unit in faults]
    text = f"{abridged(names, UNIT)} can have no model alone. In '{first}': {reason}"
    if len(models) < 2:
        raise ModelError(f"each_unit needs two units with models of their own, but {text}")
    left_out = warn(Note(f"Left out: {text}", "units_left_out"))
    return models, [left_out, *case_warnings(doubts, UNIT)]


def _unit_alone(sample: Sample, rows: slice) -> Sample:
    if (count := rows.stop - rows.start) < (sample.season or 0):
        raise ModelError(f"too few rows: {counted(count, 'row')} for {sample.season} seasons.")
    return dataclasses.replace(sample.at_rows(np.arange(rows.start, rows.stop)), by=None)


def _dependence(fit: Fit, designs: Sequence[Design]) -> Dependence:
    """On one seed, the bootstraps of units that have the same dates draw the same dates."""
    if not fit.shares_shocks:
        return "independent"
    alike = all(design.index.equals(designs[0].index) for design in designs)
    return "joint" if alike and fit.estimator != POSTERIOR else "overlapping"
