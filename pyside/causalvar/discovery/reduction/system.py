"""The search of a whole reduced form by its EGLS t-ratios (Krolzig 2003, section 6.2, 3(i)(a))."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.core.limits import within_limit
from causalvar.core.progress import bar
from causalvar.core.types import Array
from causalvar.discovery.reduction.misspecification import TESTS, Guards
from causalvar.models.base.covariance import coefficient_stderr
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.gls import regress_jointly

# The search costs up to the fourth power of this.
MOST_COEFFICIENTS = 1_000


class SystemPath(NamedTuple):
    """What a system search did. Cells are ``(row, equation)``.

    Attributes
    ----------
    pvalues : ndarray
        ``[test, equation]``: the general model's diagnostics; NaN for a test that was not made.
    deleted : dict
        Each cell that went, in order, with its t-ratio at that step.
    guarded : dict
        Each insignificant cell that is left, with the diagnostics that its deletion fails.
    """

    free: Array
    pvalues: Array
    deleted: dict[tuple[int, int], float]
    guarded: dict[tuple[int, int], Array]


def search_system(
    design: Design, general: Array, keep: Array, levels: Mapping[str, float], *, diagnose: bool
) -> SystemPath:
    """Delete the insignificant coefficient of smallest |t| and estimate again, until none is left.

    A deletion is passed over if its equation would then fail a diagnostic that it passed at first.
    """
    _require_room(general)
    guards, moments = Guards(design), design.moments()
    pvalues = np.full((len(TESTS), design.k), np.nan)
    if diagnose:
        pvalues.T[:] = [guards.pvalues(general[:, i], design.m + i) for i in range(design.k)]
    on = (pvalues >= levels["diagnostics"]) & bool(levels["guard"])
    critical, free = _critical_ratios(design, levels["t"]), general.copy()
    deleted: dict[tuple[int, int], float] = {}
    # By equation: a verdict holds until that equation changes.
    failures: list[dict[int, Array]] = [{} for _ in range(design.k)]
    ratios = _exact_ratios(design, moments, free)
    weak = np.isfinite(_weakness(ratios, free, keep, critical)).sum()
    # A step costs the cube of the coefficients left, and most of those that are weak now will go.
    with bar(((free.sum() - np.arange(weak)) ** 3.0).sum(), None, "system search") as advance:
        while True:
            weakness, guarded = _weakness(ratios, free, keep, critical), {}
            cells = np.argsort(weakness, axis=None, kind="stable")[: np.isfinite(weakness).sum()]
            for row, i in (divmod(int(cell), design.k) for cell in cells):
                if row not in failures[i]:
                    without, tests = free[:, i] & (np.arange(len(free)) != row), on[:, i]
                    found = guards.pvalues(without, design.m + i, tests) if tests.any() else 1.0
                    failures[i][row] = np.asarray(found < levels["guard"])
                if not failures[i][row].any():
                    free[row, i], deleted[row, i], failures[i] = False, float(ratios[row, i]), {}
                    break
                guarded[row, i] = failures[i][row]
            else:
                return SystemPath(free, pvalues, deleted, guarded)
            ratios = _exact_ratios(design, moments, free)
            advance(float(free.sum()) ** 3)


def search_system_draws(draws: Draws, keep: Array, level: float) -> tuple[Array, Array]:
    """The batch form without diagnostics: each draw's ``free``, and whether it is inexact."""
    design, free = draws.design, np.array(draws.free, order="C")
    _require_room(free)
    shift, critical = draws.centring[0], _critical_ratios(design, level)
    inexact = np.zeros(len(draws), dtype=bool)
    live = np.flatnonzero(~(draws.failed | draws.inexact))
    while len(live):
        ratios, inexact[live] = egls_ratios(
            design, draws.moments[live], shift[live], free[live], design.nobs
        )
        weakness = _weakness(ratios, free[live], keep, critical).reshape(len(live), -1)
        going = np.isfinite(weakness.min(axis=1)) & ~inexact[live]
        live = live[going]
        free.reshape(len(free), -1)[live, weakness[going].argmin(axis=1)] = False
    return free, inexact


def egls_ratios(
    design: Design, moments: Array, shift: Array, free: Array, nobs: int
) -> tuple[Array, Array]:
    """The t-ratios of ``estimator="egls"`` for a stack of cross-products, and which are inexact."""
    from causalvar.kernels.gls import gls_ratios, improve_by_gls
    from causalvar.kernels.least_squares import solve_subsets

    moments, shift, free = (np.require(a, requirements=["C", "W"]) for a in (moments, shift, free))
    const = -1 if design.const is None else design.const
    coef, cross, inexact = solve_subsets(moments, free, shift, const)
    improve_by_gls(moments, free, shift, const, coef, cross, inexact, 1, np.inf)
    return gls_ratios(moments, free, shift, const, coef, cross, inexact, nobs), inexact


def system_pvalues(design: Design, moments: Array, free: Array, nobs: int) -> Array:
    """The p-value of each free cell on some rows; 1 if those rows cannot tell."""
    freedom = nobs - free.sum(axis=0)
    if freedom.min() < 1:
        return np.ones(free.shape)
    if nobs == design.nobs:
        ratios = _exact_ratios(design, moments, free)
    else:
        ratios = egls_ratios(design, moments[None], design.shift[None], free[None], nobs)[0][0]
    return 2 * special.stdtr(freedom, -np.abs(ratios))


def _exact_ratios(design: Design, moments: Array, free: Array) -> Array:
    """From the design's own cross-products, or by QR if they are badly conditioned."""
    ratios, inexact = egls_ratios(
        design, moments[None], design.shift[None], free[None], design.nobs
    )
    if not inexact[0]:
        return ratios[0]
    coef, cross = regress_jointly(design, free, "egls")
    fit = Fit(design=design, coef=coef, free=free, sigma=cross / design.divisor, estimator="egls")
    return np.divide(coef, coefficient_stderr(fit), out=np.zeros(coef.shape), where=free)


def _critical_ratios(design: Design, level: float) -> Array:
    """By the number of regressors in an equation."""
    return special.stdtrit(design.free_rows - np.arange(design.m + 1), 1 - level / 2)


def _weakness(ratios: Array, free: Array, keep: Array, critical: Array) -> Array:
    """|t| where a cell may go and is insignificant, and infinity elsewhere."""
    sizes = np.abs(ratios)
    weak = free & ~keep[:, None] & (sizes < critical[free.sum(axis=-2, keepdims=True)])
    return np.where(weak, sizes, np.inf)


def _require_room(free: Array) -> None:
    within_limit(
        int(free.sum(axis=(-2, -1)).max()),
        MOST_COEFFICIENTS,
        "coefficients in one system search",
        "Fit fewer lags, or reduce with joint=True first.",
    )
