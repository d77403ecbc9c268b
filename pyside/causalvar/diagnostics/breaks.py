"""The search for a break of unknown date: the largest likelihood ratio over dates (Andrews 1993).

Andrews' critical values need stationary regressors, a constant variance and regimes far longer
than the equations. A VAR in levels has none of these, so the p-value is that of a wild bootstrap.
"""

import dataclasses
import itertools
import math
from typing import NamedTuple

import numpy as np

from causalvar.core import seeds
from causalvar.core.errors import ModelError
from causalvar.core.record import record
from causalvar.core.result import make_test
from causalvar.core.types import Array, Workers
from causalvar.core.workers import map_draws
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.var.var import fit_unrestricted

TRIM = 0.15
_DATES = 25
_DRAWS = 499
# A maximum this near the first or last date searched, as a share of them all, is at the edge.
_EDGE_SHARE = 0.02
# Multiplications that the default number of draws may cost: a few seconds.
_MOST_WORK = 3e10
_TASK_CELLS = 2_000_000
# Keeps the cross-products invertible in a regime where a dummy never moves.
_RIDGE = 1e-11


class BreakSearch(NamedTuple):
    """Sup-LR tests of the system, then of each equation. ``row`` is among the T fitted rows."""

    statistics: Array
    pvalues: Array
    row: int
    draws: int
    at_edge: bool


@record
class BreakJob:
    """The largest statistics in samples rebuilt from ``fit`` with residuals of random signs."""

    fit: Fit
    candidates: Array
    seed: int

    def __call__(self, first: int, count: int) -> Array:
        """``[draw, 1 + K]``."""
        from causalvar.kernels.series import rebuild_runs

        fit, design = self.fit, self.fit.design
        flipped = seeds.uniforms(self.seed, 0, first, count, design.nobs) < 0.5
        # By linearity a draw is the data plus the responses to the changes in the residuals.
        changes = rebuild_runs(
            np.array(fit.lag_matrices),
            np.zeros(design.sample.values.shape),
            design.run_table,
            np.zeros_like(fit.resid),
            np.array(fit.resid),
            np.tile(np.arange(design.nobs), (count, 1)),
            -2.0 * flipped,
        )
        samples = (design.sample.with_values(design.sample.values + each) for each in changes)
        with np.errstate(all="ignore"):
            designs = [dataclasses.replace(design, sample=sample) for sample in samples]
            return np.array([_ratios(fit, each, self.candidates).max(axis=0) for each in designs])


def search_break(
    fit: Fit, draws: int | None, seed: int, workers: Workers, progress: bool | None
) -> BreakSearch:
    """Search the middle of the sample for a change in every coefficient of a fit's design.

    With no draws, the p-value is Bonferroni's bound over the dates.
    """
    design = fit.design
    nobs, width = design.nobs, design.m + design.k
    design.require_one_unit("the search for a break")
    if not design.m:
        raise ModelError("the model has no coefficients that could change.")
    edge = max(math.ceil(TRIM * nobs), width + 1)
    if nobs < 2 * edge:
        raise ModelError(
            f"too few rows: two regimes need {2 * edge}, and the model has {nobs}. chow_test can "
            "test the last few rows."
        )
    general, candidates = fit_unrestricted(design), _spaced(edge, nobs - edge)
    ratios = _ratios(general, design, candidates)
    statistics = ratios.max(axis=0)
    if draws is None:
        draws = _DRAWS * (_DRAWS * (nobs + _DATES * width) * max(width, 15) ** 2 < _MOST_WORK)
    if draws:
        pvalues = wild_pvalues(general, candidates, draws, seed, workers, progress)
    else:
        pvalues = np.minimum(len(candidates) * _pointwise(design, statistics), 1.0)
    row = _best_row(general, candidates, ratios)
    at_edge = min(row - edge, nobs - edge - row) <= _EDGE_SHARE * (nobs - 2 * edge)
    return BreakSearch(statistics, pvalues, row, draws, at_edge)


def wild_pvalues(
    general: Fit, candidates: Array, draws: int, seed: int, workers: Workers, progress: bool | None
) -> Array:
    """P-values of an unrestricted fit's largest statistics: the system's, then by equation."""
    design = general.design
    statistics = _ratios(general, design, candidates).max(axis=0)
    job = BreakJob(fit=general, candidates=candidates, seed=seed)
    most = max(1, min(64, _TASK_CELLS // (design.nobs * len(design.labels))))
    tasks = map_draws(job, draws, workers=workers, progress=progress, sizes=(min(8, most), most))
    # A draw that overflows counts against the break.
    larger = np.sum([(~(values < statistics)).sum(axis=0) for _, values in tasks], axis=0)
    return (1 + larger) / (1 + draws)


def _spaced(first: int, last: int) -> Array:
    return np.unique(np.linspace(first, last, _DATES).round().astype(int))


def _ratios(fit: Fit, design: Design, candidates: Array) -> Array:
    """The likelihood ratios ``[date, 1 + K]`` of a design on the real data or on a draw."""
    m, real = design.m, fit.design
    rows = design.rows()
    # Regressors are scaled and the targets are nearly residuals, so the cross-products are exact.
    rows[:, m:] -= rows[:, :m] @ fit.reduced
    rows[:, :m] -= real.shift[:m]
    rows *= real.root_weights / real.scale
    count, bounds = len(candidates), [0, *candidates, design.nobs]
    # Each date's first regime, then each one's second, and last the whole sample.
    moments = np.empty((2 * count + 1, *[rows.shape[1]] * 2))
    early, late, whole = moments[:count], moments[count:-1], moments[-1]
    pieces = [rows[a:b].T @ rows[a:b] for a, b in itertools.pairwise(bounds)]
    early[0], late[-1] = pieces[0], pieces[-1]
    for date in range(1, count):
        np.add(early[date - 1], pieces[date], out=early[date])
        np.add(late[-date], pieces[-1 - date], out=late[-1 - date])
    np.add(early[-1], pieces[-1], out=whole)
    np.einsum("nii->ni", moments)[:] += _RIDGE * np.diag(whole)
    try:
        tails = np.linalg.cholesky(moments)[:, m:, m:]
    except np.linalg.LinAlgError:
        return np.full((len(candidates), 1 + design.k), np.inf)
    crosses = tails @ tails.mT
    apart, whole = crosses[: len(candidates)] + crosses[len(candidates) : -1], crosses[-1]
    system = np.linalg.slogdet(whole)[1] - np.linalg.slogdet(apart)[1]
    single = np.log(np.diag(whole) / np.diagonal(apart, axis1=1, axis2=2))
    return design.nobs * np.column_stack([system, single])


def _pointwise(design: Design, statistics: Array) -> Array:
    """The p-values at a known date, with Bartlett's correction."""
    m, sizes = design.m, [design.k, *[1] * design.k]
    shrunk = statistics * (1 - (2 * m + (np.array(sizes) - m + 1) / 2) / design.nobs)
    return np.array(
        [make_test("", "", x, m * k).pvalue for x, k in zip(shrunk, sizes, strict=True)]
    )


def _best_row(fit: Fit, candidates: Array, ratios: Array) -> int:
    """The exact break row, by refining the grid between the best candidate's neighbours."""
    while True:
        best = int(ratios[:, 0].argmax())
        near = candidates[max(best - 1, 0) : best + 2]
        if near[-1] - near[0] < len(near):
            return int(candidates[best])
        candidates = _spaced(near[0], near[-1])
        ratios = _ratios(fit, fit.design, candidates)
