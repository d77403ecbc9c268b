"""Chow's test for a break at a known date."""

import dataclasses
from typing import Any

import numpy as np
from scipy import linalg

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError, counted
from causalvar.core.result import Test, make_test
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Array, Workers
from causalvar.diagnostics import auxiliary
from causalvar.diagnostics.auxiliary import Equations
from causalvar.diagnostics.breaks import wild_pvalues
from causalvar.io.dates.labels import date_label
from causalvar.models.base import algebra
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of

# Above this root the test rejects a true null clearly too often in samples of ordinary length.
_PERSISTENT = 0.9


@by_case()
def chow_test(
    model: Model,
    at: Any,
    *,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Test:
    r"""Test whether the coefficients change at a known date (Chow 1960).

    Every equation is fitted to both regimes apart. With the residual cross-products :math:`S` of
    the whole sample and :math:`S_1, S_2` of the regimes, the test is Rao's F form of

    .. math:: \Lambda = \det(S_1 + S_2) / \det S

    If a regime has fewer rows than regressors, this is Chow's predictive test. Both assume that
    the errors' covariance does not change. For a date that the data suggested, use the search in
    `diagnose`: this p-value would be too small.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model. A VECM keeps its cointegrating relations.
    at : date or row label
        The first row of the new regime, such as ``"1984Q1"``.
    draws : int
        If not 0, the p-values come from this many draws of a wild bootstrap, which also holds near
        a unit root and if the covariance changes. It needs a model without restrictions.
    seed : int, optional
        The seed of the draws; the result records it.
    workers : int or Dask client, optional
        By default all cores. The numbers do not depend on it.
    progress : bool, optional
        Whether to show a bar; by default on a terminal, after a second.

    Returns
    -------
    Test
        Its ``parts`` are ``covariance``, Box's test that the errors' covariance is the same in
        both regimes (if each has the rows for it), and the F test of each equation.

    See Also
    --------
    stability, refit, diagnose

    References
    ----------
    Chow (1960)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.chow_test(model, "1984Q1").covariance.pvalue < 0.01
    True
    """
    fit = fit_of(model, "chow_test")
    fit.design.require_one_unit("chow_test")
    draws, seed = whole(draws, "draws", 0, limits.DRAWS), resolve_seed(seed)
    equations, design = Equations(fit), fit.design
    nobs, row = design.nobs, design.row_of(at, "at")
    if row < 1:
        raise ModelError(
            f"at must leave a fitted row before the break, and the first is "
            f"{date_label(design.index[0])}. Give a later date."
        )
    if row == nobs:
        raise ModelError(
            f"at must leave a fitted row after the break, and the last is "
            f"{date_label(design.index[-1])}. Give an earlier date."
        )
    if not equations.free.any():
        raise ModelError("the model has no coefficients that could change.")
    halves = [auxiliary.factor_of(equations.rows, *span) for span in ((0, row), (row, nobs))]
    factor = np.vstack(halves)
    errors, bases = equations.errors_in(factor), equations.bases_in(factor)
    regimes = [[auxiliary.basis_of(half) for half in np.split(basis, 2)] for basis in bases]
    apart = [linalg.block_diag(*pair) for pair in regimes]
    ranks = np.array([[half.shape[1] for half in pair] for pair in regimes])
    added, date = ranks.sum(axis=1) - equations.sizes, date_label(design.index[row])
    if not added.any():
        raise ModelError(
            f"the model's dummies already allow every coefficient to change at {date}."
        )
    if nobs - ranks.sum(axis=1).max() < design.k:
        raise ModelError(
            f"too few rows: with a break at {date} the two regimes need "
            f"{ranks.sum(axis=1).max() + design.k} in all, and the model has {nobs}. Drop lags."
        )
    before = equations.residuals(errors, bases)
    after = equations.residuals(before, apart)
    statistic, df = auxiliary.rao_f(before, after, added.mean(), nobs - ranks.sum(axis=1).mean())
    null = f"the coefficients do not change at {date}"
    singles = {
        name: auxiliary.f_test(f"Chow test of {name}", null, errors[:, i], bases[i], apart[i], nobs)
        for i, name in enumerate(design.names)
        if added[i]
    }
    sizes, parts = np.array([row, nobs - row]), {}
    if (sizes - ranks.max(axis=0)).min() >= design.k:
        parts["covariance"] = _box_test(np.split(after, 2), sizes - ranks.mean(axis=0), date)
    test = make_test("Chow test", null, statistic, df)
    if draws:
        _require_bootstrap(equations.fit, int(sizes.min()))
        system, *own = wild_pvalues(equations.fit, np.array([row]), draws, seed, workers, progress)
        test = dataclasses.replace(test, pvalue=float(system), seed=seed)
        singles = {
            name: dataclasses.replace(single, pvalue=float(pvalue), seed=seed)
            for (name, single), pvalue in zip(singles.items(), own, strict=True)
        }
        notes = [f"The Chow tests' p-values come from {counted(draws, 'wild bootstrap draw')}."]
    else:
        notes = _notes(fit, parts.get("covariance"), int(sizes.min()), int(equations.sizes.max()))
    parts = auxiliary.with_equations(parts, singles)
    return dataclasses.replace(test, parts=parts, notes=tuple(notes))


def _require_bootstrap(fit: Fit, shorter: int) -> None:
    if not fit.unrestricted or fit.same_period.any():
        raise ModelError("draws needs a model without restrictions. Test the general model.")
    if shorter <= (width := len(fit.design.labels)):
        raise ModelError(
            f"draws needs more than {width} rows in each regime, and one has {shorter}."
        )


def _box_test(resids: list[Array], freedom: Array, date: str) -> Test:
    """Box's (1949) M, scaled to be nearly chi-square in small samples."""
    crosses = np.array([resid.T @ resid for resid in resids])
    k, total = crosses.shape[-1], freedom.sum()
    statistic = total * algebra.log_det(crosses.sum(axis=0) / total)
    statistic -= freedom @ algebra.log_det(crosses / freedom[:, None, None])
    excess = ((1 / freedom).sum() - 1 / total) * (2 * k**2 + 3 * k - 1) / (6 * (k + 1))
    null = f"the errors' covariance does not change at {date}"
    return make_test("Box's M test", null, statistic * (1 - excess), k * (k + 1) // 2)


def _notes(fit: Fit, covariance: Test | None, shorter: int, regressors: int) -> list[str]:
    notes = []
    if shorter <= regressors:
        notes.append(
            f"One regime has only {counted(shorter, 'row')}, too few to fit, so this is the "
            "predictive test: does the other regime's model explain them? It assumes normal errors."
        )
    if covariance is not None and covariance.pvalue < 0.05:
        notes.append(
            "The errors' covariance differs between the regimes, or their tails are fat. A change "
            "of covariance alone can distort this test; draws=999 allows for one."
        )
    # The unit roots that a VECM imposes are not estimated, and do no harm.
    if (root := fit.largest_free_root) > _PERSISTENT:
        notes.append(
            f"With a root of {root:.3f} this test rejects too often; draws=999 takes the "
            "p-value from a bootstrap."
        )
    return notes
