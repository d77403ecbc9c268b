"""Identification by independent, non-normal shocks, with no zeros and no order."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core import limits, seeds
from causalvar.core.errors import ModelError, listed, warn
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, batched, step
from causalvar.core.result import Test, make_test, pvalue_text
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.identification.build import identified_model, with_impact
from causalvar.identification.statistical import student_likelihood
from causalvar.identification.statistical.residuals import (
    MATCHING_RULE,
    identified_by_residuals,
    matched,
)
from causalvar.identification.statistical.shared_volatility import (
    shared_volatility_scores,
    without_extremes,
)
from causalvar.models.base import algebra
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit, gaussian_loglik
from causalvar.models.base.model import SVAR, Model, structural_shocks
from causalvar.models.base.stacks import inverses
from causalvar.models.base.step_options import is_finite

# The Hessian has K**4 cells: past this, one fit would take minutes.
MOST_VARIABLES = 20
_MOST_STARTS = 16
# A multivariate t that gains less than this on the normal distribution shows no shared volatility.
_FAT_TAILED = 6.0
# The numbers in one stack of starts.
_STACK_CELLS = 2_000_000


class Independent(NamedTuple):
    """The estimate on one sample, for errors divided by their root mean squares.

    ``unmixing`` turns those into shocks of Student-t variance 1, matched to the variables.
    ``gains`` holds each shock's likelihood ratio against the normal.
    """

    unmixing: Array
    tails: Array
    loss: float
    gains: Array


def standard_rows(resid: Array) -> tuple[Array, Array]:
    """Residuals ``[n, T, K]`` as rows ``[n, K, T]`` of mean square 1, and what divided them."""
    rows = np.ascontiguousarray(resid.mT)
    scale = np.sqrt((rows**2).mean(axis=2))
    return rows / scale[..., None], scale


def _climb(rows: Array, start: Array, tails: Array) -> tuple[Array, Array, Array]:
    """Maximise the Student-t likelihood from ``start``: unmixing matrices, tails and losses."""
    count, k, _ = rows.shape
    # Working on the start's own shocks keeps the problem well scaled, however correlated the rows.
    fit = student_likelihood.maximize(
        start @ rows, student_likelihood.free_space(count, k), np.tile(np.eye(k), 2), tails
    )
    return fit.cells[:, :, :k] @ start, fit.tails, fit.loss - np.linalg.slogdet(start)[1]


def _starts(rows: Array) -> Array:
    """The principal axes of the fourth moments, then fixed rotations of them.

    Those axes do not depend on the units or the order of the columns, so no start does.
    """
    k, nobs = rows.shape
    whitening = np.linalg.inv(np.linalg.cholesky(rows @ rows.T / nobs))
    white = whitening @ rows
    axes = np.linalg.eigh((white * (white**2).sum(axis=0)) @ white.T)[1].T
    axes *= np.where(((axes @ white) ** 3).sum(axis=1, keepdims=True) < 0, -1.0, 1.0)
    count = min(2 * k + 2, _MOST_STARTS)
    rotations = np.linalg.qr(seeds.generator(0).standard_normal((count, k, k)))[0]
    rotations[0] = np.eye(k)
    return rotations @ axes @ whitening


def estimate(resid: Array, also_from: Sequence[Array] = ()) -> Independent:
    """The highest maximum of many starts, for one sample of residuals ``[T, K]``."""
    nobs, k = resid.shape
    limits.within_limit(k, MOST_VARIABLES, "variables for independent shocks", "Use fewer.")
    rows = standard_rows(resid[None])[0]
    starts = np.array([*_starts(rows[0]), *also_from])
    cells = len(starts) * (rows.size + 4 * k**4)
    runs = np.array_split(starts, min(len(starts), 1 + cells // _STACK_CELLS))
    usual = np.full(k, student_likelihood.USUAL_TAIL)

    def climb(run: Array) -> tuple[Array, Array, Array]:
        with np.errstate(all="ignore"):
            return _climb(np.repeat(rows, len(run), axis=0), run, usual)

    climbs = map_pieces(climb, runs, "independent shocks")
    unmixing, tails, loss = (np.concatenate(part) for part in zip(*climbs, strict=True))
    if np.isnan(loss).all():
        raise ModelError(
            f"the likelihood of independent shocks did not converge from any of {len(starts)} "
            "starts: in these data they may not be identified. Use more rows, or another scheme."
        )
    best = int(np.nanargmin(loss))
    impact, order = matched(inverses(unmixing[[best]]))
    unmixing, tails = inverses(impact)[0], tails[best, order[0]]
    shocks = unmixing @ rows[0]
    normal = (np.log(2 * np.pi * (shocks**2).mean(axis=1)) + 1) / 2
    gains = np.maximum(
        2 * nobs * (normal - student_likelihood.shock_losses(shocks[None], tails[None])[0]), 0.0
    )
    return Independent(unmixing, tails, float(loss[best]), gains)


def identification_test(found: Independent) -> Test:
    """The likelihood ratio of the two shocks that are nearest to normal, against both being so.

    The alternative has three more parameters: their tails, and the angle between them.
    """
    null = "two or more shocks are normal, so that independence does not identify them"
    return make_test("Test of identification", null, np.sort(found.gains)[:2].sum(), 3)


def independence_test(shocks: Array, which: str) -> Test:
    """A rank test that the shocks' sizes are unrelated, which outliers cannot decide.

    A size is a squared normal score, less its regression on its own shock. Without that
    regression, the error in the estimated impact would make skewed shocks look dependent.
    """
    nobs, k = shocks.shape
    sizes = special.ndtri(pd.DataFrame(shocks).rank().to_numpy() / (nobs + 1)) ** 2
    centred = shocks - shocks.mean(axis=0)
    sizes -= centred * (sizes * centred).sum(axis=0) / (centred**2).sum(axis=0)
    total = (np.triu(np.corrcoef(sizes, rowvar=False), 1) ** 2).sum()
    null = f"{which} are independent, and not merely uncorrelated"
    return make_test("Test of independence", null, (nobs - 1) * total, k * (k - 1) // 2)


def shared_volatility_notes(resid: Array, found: Independent, consequence: str) -> list[str]:
    """A warning, if fat tails are explained as well by one volatility that all shocks share.

    Independence must lead by more than its further parameters gain by chance, both on all dates and
    without the two most outlying, to each of which it could give a shock.
    """
    normal, shared = shared_volatility_scores(resid)
    if normal - shared <= _FAT_TAILED:
        return []
    k, rest = resid.shape[1], without_extremes(resid)
    chance, where = k * (k + 1) // 2 - 1, ""
    if shared - 2 * len(resid) * found.loss > chance:
        rows, scale = standard_rows(rest[None])
        start = found.unmixing * scale / standard_rows(resid[None])[1]
        with np.errstate(all="ignore"):
            loss = _climb(rows, start[None], found.tails)[2][0]
        if not shared_volatility_scores(rest)[1] - 2 * len(rest) * loss <= chance:
            return []
        where = ", but for the two most outlying dates"
    text = (
        f"One volatility that all shocks share fits as well as independent shocks{where}. It "
        f"makes every mixture of them look fat-tailed, so {consequence}"
    )
    return [warn(Note(text, "shared_volatility"))]


def nearest_normal(found: Independent, names: Sequence[str]) -> str:
    """The two shocks that the test of identification rests on, for a sentence."""
    return listed(names[shock] for shock in sorted(np.argsort(found.gains, kind="stable")[:2]))


def _impacts(resid: Array, divisor: int, start: Array, tails: Array) -> Array:
    """Each draw's impact, with every shock scaled to a sample variance of 1; NaN if it failed."""
    rows, scale = standard_rows(resid)
    unmixing, _, loss = _climb(rows, np.broadcast_to(start, (len(rows), *start.shape)), tails)
    sizes = np.sqrt(((unmixing @ rows) ** 2).sum(axis=2) / divisor)
    impact = matched(inverses(unmixing) * sizes[:, None, :])[0] * scale[:, :, None]
    return np.where(np.isnan(loss)[:, None, None], np.nan, impact)


_Square: TypeAlias = Annotated[Array, lambda value, design: is_finite(value, design.k, design.k)]
_ByShock: TypeAlias = Annotated[Array, lambda value, design: is_finite(value, design.k)]


@step("independent", role="identify")
def identify_independent(fit: Fit, *, start: _Square, tails: _ByShock) -> Fit:
    """Identify a fit's shocks as independent, starting from the estimate on the real data."""
    base = fit.base or fit
    with np.errstate(all="ignore"):
        impact = _impacts(base.weighted_resid[None], base.design.divisor, start, tails)[0]
    if not np.isfinite(impact).all():
        raise ModelError("the likelihood of independent shocks did not converge.")
    return with_impact(base, impact)


@batched("independent")
def identify_independent_draws(draws: Draws, *, start: Array, tails: Array) -> Draws:
    """The batch form of :func:`identify_independent`."""
    divisor = draws.design.divisor
    return identified_by_residuals(draws, lambda resid: _impacts(resid, divisor, start, tails))


def independent_model(parent: Model) -> SVAR:
    """The SVAR whose shocks are independent, with the test of whether that identifies them."""
    base, names, k = parent._fit, parent.names, len(parent.names)
    found = estimate(base.weighted_resid)
    last = Step(verb="independent", options={"start": found.unmixing, "tails": found.tails})
    tails = pd.DataFrame({"df": 1 / found.tails, "likelihood_ratio": found.gains}, names)
    # The Gaussian likelihood has the terms for the weights and the units; only the loss differs.
    normal = algebra.log_det(algebra.correlation(base.cross)) + k * np.log(2 * np.pi * np.e)
    gain = normal / 2 - found.loss
    fit, notes = last.run(base), []
    tests: dict[str, Any] = {}
    if k > 1:
        tests["identification"] = identification_test(found)
        tests["independence"] = independence_test(structural_shocks(fit), "the shocks")
        consequence = "their shape does not identify them. Their responses are not to be relied on."
        shared = shared_volatility_notes(base.weighted_resid, found, consequence)
        notes = [*_verdicts(nearest_normal(found, names), shared, **tests), MATCHING_RULE]
    return identified_model(
        parent,
        fit,
        last,
        "SVAR with independent Student-t shocks",
        shock_parameters=k * k + k,
        loglik=gaussian_loglik(base.design, base.cross) + base.design.nobs * float(gain),
        notes=notes,
        tails=tails,
        **tests,
    )


def _verdicts(pair: str, shared: list[str], identification: Test, independence: Test) -> list[str]:
    evidence = pvalue_text(identification.pvalue)
    if identification.pvalue < 0.05:
        text = (
            "If the shocks are independent, they are identified by their shape: at most one "
            f"seems normal ({evidence})."
        )
        notes = [*shared] or [text]
    else:
        notes = [
            *shared,
            warn(
                f"The shocks may not be identified: those to {pair} are both too near normal "
                f"({evidence}), so any mixture of the two fits about as well. Their responses and "
                "bands are not to be relied on."
            ),
        ]
    if independence.pvalue < 0.05:
        notes.append(
            "The scheme assumes independent shocks, but these are not "
            f"({pvalue_text(independence.pvalue)}), as when their volatilities move together. "
            "If they change at one date, try volatility=."
        )
    return notes
