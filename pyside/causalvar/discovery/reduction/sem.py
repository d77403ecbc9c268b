"""General-to-specific reduction of a simultaneous system (Krolzig 2003, section 6.3).

2SLS is OLS on columns projected on the instruments. If the dependent variable's sum of squares is
raised until the general equation's RSS is the structural one, the F-tests of OLS against that
equation are the Wald tests of 2SLS. So the multi-path search for OLS serves as it is.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.errors import ModelError, abridged
from causalvar.core.recipe import Step, batched, step
from causalvar.core.result import t_pvalues
from causalvar.core.types import Array
from causalvar.discovery.reduction.reliability import overlapping_parts, reliability_scores
from causalvar.discovery.reduction.report import cell_names, sign_table
from causalvar.discovery.reduction.search import reduce_moments
from causalvar.discovery.reduction.strategy import strategy_text
from causalvar.models.base.algebra import residualize
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import SINGULAR
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SEM
from causalvar.models.base.step_options import Columns, Estimator, Levels
from causalvar.models.sem.inference import exclusion_test, instruments_of, sem_model
from causalvar.models.sem.least_squares import Instrumented
from causalvar.models.sem.steps import (
    fit_system,
    fit_system_draws,
    instrumented_draws,
    missing_instruments,
)


def reduce_sem(model: SEM, levels: dict[str, float], keep: Array) -> SEM:
    """The SEM less its insignificant regressors, with the same instruments and estimator."""
    fit, instruments = model._fit, instruments_of(model)
    general = Instrumented.of(fit.design, fit.free, instruments)
    searched = search_equations(general, keep, levels)
    free = admissible(general, searched, instruments, levels["f"])[0]
    reduced = fit_system(fit.design, free, instruments, fit.estimator)
    shared = {"instruments": instruments, "estimator": fit.estimator}
    last = Step(
        verb="sem_gets",
        options={"keep": keep, "levels": levels, **shared},
        held=Step(verb="sem", options={"free": free, **shared}),
    )
    notes = ["The search uses 2SLS tests and the general model's instruments, and no diagnostics."]
    if needed := cell_names(fit.design, free & ~searched[0]):
        notes.append(
            "Kept though insignificant, as without it an equation would not be identified or would "
            f"fail a score test against the general model: {abridged(needed, 'regressor')}."
        )
    return sem_model(
        reduced,
        instruments,
        last,
        f"SEM reduced from general to specific ({strategy_text(levels)}, {fit.estimator.upper()})",
        notes,
        parent=model,
        reduction_test=exclusion_test(
            general,
            free,
            instruments,
            "Wald test against the general model",
            "the deleted coefficients are zero",
        ),
        **search_report(general, reduced, instruments, levels),
    )


@step("sem_gets", role="system")
def _reduce_fit(
    fit: Fit,
    *,
    keep: Columns,
    levels: Levels,
    instruments: Columns,
    estimator: Estimator,
    ties: Any,
) -> Fit:
    # An earlier enrichment may have chosen other candidates in this draw.
    instruments = instruments | (fit.free.any(axis=1) & (np.arange(len(keep)) < fit.design.m))
    general = Instrumented.of(fit.design, fit.free, instruments)
    free = admissible(general, search_equations(general, keep, levels), instruments, levels["f"])[0]
    return fit_system(fit.design, free, instruments, estimator)


@batched("sem_gets")
def _reduce_draws(
    draws: Draws, *, keep: Array, levels: dict[str, float], instruments: Array, estimator: str
) -> Draws | None:
    general = instrumented_draws(draws, draws.free, instruments)
    if general is None:
        return None
    free = admissible(general, search_equations(general, keep, levels), instruments, levels["f"])
    return fit_system_draws(
        draws, free=free, instruments=instruments, estimator=estimator, room=draws.free
    )


def search_equations(general: Instrumented, keep: Array, levels: Mapping[str, float]) -> Array:
    """What the multi-path search leaves of each equation of each sample, ``[n, m + K, K]``."""
    design, errors = general.design, general.errors(general.two_stage)
    projected = general.basis.mT @ general.factor
    unexplained = np.square(residualize(errors, general.basis)).sum(axis=1)
    free = np.zeros(general.free.shape, dtype=bool)
    for equation in range(design.k):
        moments = projected.mT @ projected
        moments[:, design.m + equation, design.m + equation] += unexplained[:, equation]
        alone = general.free & (np.arange(design.k) == equation)
        free |= reduce_moments(design, moments, general.shift, alone, keep, levels)
    return free


def admissible(general: Instrumented, searched: Array, instruments: Array, level: float) -> Array:
    """The reduced systems, with the deleted coefficients restored that they need.

    A deletion in one equation can take another's instrument away, and weak instruments can inflate
    the general model's residuals until Wald tests let anything go. Where either has happened, the
    deletions are made again one by one, the weakest first, passing over those that do such harm.
    """
    free, strength = searched.copy(), np.abs(_tvalues(general))
    harmed = np.array([missing_instruments(cells, instruments).any() for cells in free])
    identified = np.where(harmed[:, None, None], general.free, free)
    harmed |= _rejected(general, identified, instruments, level)
    for sample in np.flatnonzero(harmed).tolist():
        alone, cells = general.only(sample, instruments), general.free[sample].copy()
        deleted = np.argwhere(cells & ~searched[sample])
        for row, equation in deleted[np.argsort(strength[sample][tuple(deleted.T)])]:
            cells[row, equation] = False
            cells[row, equation] = (
                missing_instruments(cells, instruments).any()
                or _rejected(alone, cells, instruments, level)[0]
            )
        free[sample] = cells
    return free


def _rejected(general: Instrumented, free: Array, instruments: Array, level: float) -> Array:
    """Whether a score test, which has the smaller equation's own variance, rejects any equation."""
    smaller = Instrumented(general.design, general.factor, general.shift, free, instruments)
    errors, before = smaller.errors(smaller.two_stage), general.errors(general.two_stage)
    rise = (np.square(general.basis.mT @ errors) - np.square(general.basis.mT @ before)).sum(axis=1)
    statistic = general.design.nobs * rise / np.square(errors).sum(axis=1)
    deleted = (general.free & ~free).sum(axis=1)
    return (statistic > special.chdtri(np.maximum(deleted, 1), level)).any(axis=1)


def _tvalues(system: Instrumented) -> Array:
    stderr = system.stderr("2sls")
    return system.coef(system.two_stage) / np.where(stderr > 0, stderr, 1.0)


def _pvalues(system: Instrumented) -> Array:
    freedom = system.design.nobs - system.free[0].sum(axis=0)
    return t_pvalues(_tvalues(system)[0], freedom)


def search_report(
    general: Instrumented, reduced: Fit, instruments: Array, levels: Mapping[str, float]
) -> dict[str, Any]:
    """The parts that every reduced model has: ``signs``, ``reliability`` and ``log``."""
    design, free = reduced.design, reduced.free
    system = Instrumented.of(design, free, instruments)
    rows = design.m + design.k * bool(free[design.m :].any())
    equation, row = np.nonzero((general.free[0] & ~free).T)
    pvalues = _pvalues(general)
    log = {
        "equation": np.array(design.names)[equation],
        "regressor": np.array(design.labels)[row],
        "reason": "insignificant by 2SLS",
        "general_pvalue": pvalues[row, equation],
    }
    parts = (_part_pvalues(design, p, free, instruments) for p in overlapping_parts(design.nobs))
    scores = reliability_scores(free, _pvalues(system), parts, levels)[:rows]
    return {
        "signs": sign_table(reduced, system.stderr(reduced.estimator)[0]),
        "reliability": pd.DataFrame(scores, design.labels[:rows], list(design.names)),
        "log": pd.DataFrame(log),
    }


def _part_pvalues(design: Design, rows: slice, free: Array, instruments: Array) -> Array:
    count = rows.stop - rows.start
    part = _Window(sample=design.sample, lags=design.lags, first=rows.start, count=count)
    # A dummy that is flat in this part tells nothing here, and nor does an unidentified part.
    usable = (np.abs(np.diag(part.factor)) > SINGULAR) | ~instruments
    try:
        return _pvalues(Instrumented.of(part, free & usable[:, None], instruments & usable))
    except ModelError:
        return np.ones(free.shape)


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False)
class _Window(Design):
    """A run of a design's rows."""

    first: int
    count: int

    @property
    def nobs(self) -> int:
        return self.count

    def rows(self, start: int = 0, stop: int | None = None) -> Array:
        return super().rows(self.first + start, self.first + (self.count if stop is None else stop))
