"""What a reduction tells the user: its log, the table of signs, reliability, and its doubts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.errors import abridged, listed, warn
from causalvar.core.types import Array
from causalvar.discovery.reduction.misspecification import TESTS, Guards
from causalvar.discovery.reduction.reliability import overlapping_parts, reliability_scores
from causalvar.discovery.reduction.search import Reduction, const_column
from causalvar.discovery.reduction.strategy import wilks
from causalvar.discovery.reduction.system import system_pvalues
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.ols import ols_stderr

# By the stages of ``kernels.multipath``.
_REASONS = (
    "",
    "pre-search: its whole lag is insignificant",
    "pre-search: in the weakest block",
    "paths: every path deletes it",
    "encompassing: the terminals that have it are rejected",
    "Schwarz: the best terminal lacks it",
)
# What each of the search's diagnostic tests finds when it rejects.
_FAULTS = (
    "a break at mid-sample",
    "a break near the end",
    "non-normal errors",
    "autocorrelation",
    "ARCH",
    "heteroskedasticity",
)


def describe(
    reduction: Reduction, fit: Fit, stderr: Array | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The parts and notes of the model ``fit`` that a reduction found; it raises the warnings.

    ``stderr`` is by default that of OLS.
    """
    design, free = reduction.design, reduction.free
    structural = fit.impact is not None or bool(reduction.general[design.m :].any())
    rows = design.m + design.k * structural
    parts = {
        "signs": sign_table(fit, ols_stderr(design, free) if stderr is None else stderr),
        "reliability": pd.DataFrame(
            reliability(reduction)[:rows], design.labels[:rows], list(design.names)
        ),
        "log": _log(reduction),
        "general_tests": pd.DataFrame(reduction.pvalues, list(TESTS), list(design.names)),
    }
    return parts, [*_diagnostic_notes(reduction), *_outcome_notes(reduction)]


def sign_table(fit: Fit, stderr: Array) -> pd.DataFrame:
    """Each variable's signs by lag in each equation (Krolzig, tables 3, 4, 6 and 7)."""
    design = fit.design
    critical = special.stdtrit(design.free_rows - fit.free.sum(axis=0), 0.975)
    significant = np.abs(fit.coef) > critical * stderr
    marks = np.select([~fit.free, ~significant, fit.coef > 0], ["0", ".", "+"], "-")
    structural = fit.impact is not None or fit.free[design.m :].any()
    labels, rows = [], []
    for j, name in enumerate(design.names):
        lagged = np.flatnonzero(design.variable_of == j)
        by_lag = np.full((design.lag_of.max(initial=0), design.k), "0")
        by_lag[design.lag_of[lagged] - 1] = marks[lagged]
        now = [(f"{mark}|" if structural else "") for mark in marks[design.m + j]]
        if structural or len(by_lag):
            labels.append(name)
            rows.append([now[i] + " ".join(by_lag[:, i]) for i in range(design.k)])
    for other in np.flatnonzero(design.variable_of < 0):
        label = design.labels[other]
        labels.append(f"{label} (term)" if label in labels else label)
        rows.append(marks[other].tolist())
    return pd.DataFrame(rows, labels, list(design.names), dtype=str)


def cell_names(design: Design, cells: Array) -> list[str]:
    """Some cells of ``free`` for a sentence, equation by equation."""
    return [f"'{design.labels[j]}' in '{design.names[i]}'" for i, j in np.argwhere(cells.T)]


def _pvalues(reduction: Reduction, free: Array, moments: Array, nobs: int) -> Array:
    """The p-value of deleting each free cell, on some rows; 1 if those rows cannot tell."""
    from causalvar.kernels.deletion import Targets, assess, centre, include

    design, const = reduction.design, const_column(reduction.design)
    matrix, means = centre(moments, design.shift, const)
    pvalues, loss = np.ones(free.shape), np.empty(len(free))
    usable = np.zeros_like(free)
    for first in range(0, design.k, reduction.width):
        equations = slice(first, first + reduction.width)
        active, swept = free[:, equations].any(axis=1), matrix.copy()
        if reduction.width > 1:
            active[design.m :] = False
        include(swept, active)
        active &= np.diag(swept) < -0.5
        usable[:, equations] = active[:, None]
        if (freedom := nobs - active.sum()) >= reduction.width:
            assess(swept, active, Targets(design.m + first, reduction.width, const, means), loss)
            rises = np.log1p(np.nan_to_num(loss[active]).clip(0))
            pvalues[active, equations] = wilks(freedom, 1, reduction.width).pvalue(rises)[:, None]
    if reduction.path:
        return system_pvalues(design, moments, usable, nobs)
    if reduction.width > 1 and free[design.m :].any():
        alone = _pvalues(reduction._replace(width=1), free, moments, nobs)
        pvalues[design.m :] = alone[design.m :]
    return pvalues


def reliability(reduction: Reduction) -> Array:
    """1 for a regressor that is significant in the sample and in its two overlapping parts."""
    design, free = reduction.design, reduction.free
    guards = Guards(design)
    columns = guards.columns[:, guards.by_time] * design.scale[:, None]
    parts = (columns[:, rows] for rows in overlapping_parts(design.nobs))
    return reliability_scores(
        free,
        _pvalues(reduction, free, design.moments(), design.nobs),
        (_pvalues(reduction, free, part @ part.T, part.shape[1]) for part in parts),
        reduction.levels,
    )


def _log(reduction: Reduction) -> pd.DataFrame:
    design = reduction.design
    pvalues = _pvalues(reduction, reduction.general, design.moments(), design.nobs)
    if path := reduction.path:
        row, equation = np.array(list(path.deleted), dtype=int).reshape(-1, 2).T
        reasons = np.full(len(row), "system: the smallest t")
    else:
        equation, row = np.nonzero((reduction.general & ~reduction.free).T)
        order = np.lexsort((-pvalues[row, equation], reduction.stages[row, equation], equation))
        equation, row = equation[order], row[order]
        reasons = np.array(_REASONS)[reduction.stages[row, equation]]
    return pd.DataFrame(
        {
            "equation": np.array(design.names)[equation],
            "regressor": np.array(design.labels)[row],
            "reason": reasons,
            "general_pvalue": pvalues[row, equation],
            **({"t": np.array(list(path.deleted.values()))} if path else {}),
        }
    )


def _diagnostic_notes(reduction: Reduction) -> Iterator[str]:
    names, level = np.array(reduction.design.names), reduction.levels["diagnostics"]
    failures = [
        f"{fault} in {listed(names[failed])}"
        for fault, failed in zip(_FAULTS, reduction.pvalues < level, strict=True)
        if failed.any()
    ]
    if failures:
        yield warn(
            f"The general model fails its own diagnostics at {100 * level:g}%. "
            f"They find {'; '.join(failures)}. The failed tests could not guard the search, and "
            "its t- and F-tests may mislead. Consider more lags, dummies or a shorter sample."
        )
    skipped = np.isnan(reduction.pvalues) & reduction.general.any(axis=0)
    if level and skipped.any():
        tests = listed(np.array(_FAULTS)[skipped.any(axis=1)], quote=False)
        yield f"Some equations have too few rows or regressors to be tested for {tests}."


def _outcome_notes(reduction: Reduction) -> Iterator[str]:
    design, free, level = reduction.design, reduction.free, reduction.levels["t"]
    names = np.array(design.names)
    moving = np.append(~design.deterministic, np.ones(design.k, dtype=bool))
    empty, inert = ~free.any(axis=0), ~free[moving].any(axis=0)
    if empty.any():
        yield f"No regressor is left in the equation of {listed(names[empty])}."
    if (inert := inert & ~empty & reduction.general[moving].any(axis=0)).any():
        yield (
            f"No regressor but deterministic terms is left in the equation of "
            f"{listed(names[inert])}: nothing else in the model helps to predict it."
        )
    if reduction.path:
        for (row, i), failed in reduction.path.guarded.items():
            yield (
                f"'{design.labels[row]}' is kept in '{names[i]}' though insignificant at "
                f"{100 * level:g}%: without it the diagnostics find "
                f"{listed(np.array(_FAULTS)[failed], quote=False)} "
                f"({', '.join(np.array(TESTS)[failed])})."
            )
        return
    pvalues = _pvalues(reduction, free, design.moments(), design.nobs)
    weak = free & ~reduction.keep[:, None] & (pvalues > level)
    if reduction.width > 1:
        cells = [f"'{design.labels[j]}'" for j in np.flatnonzero(weak[: design.m].any(axis=1))]
    else:
        cells = cell_names(design, weak)
    if cells:
        yield (
            f"Kept though insignificant at {100 * level:g}%, as deleting it fails a diagnostic or "
            f"the F-test against the general model: {abridged(cells, 'regressor')}."
        )
