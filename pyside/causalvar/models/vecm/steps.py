"""The step from a VAR in levels to a VECM, and its standard errors."""

import dataclasses
import functools
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import block_diag

from causalvar.core.errors import ModelError
from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws, stand_in_moments
from causalvar.models.base.error_correction import CASES, ErrorCorrection
from causalvar.models.base.fit import Fit
from causalvar.models.base.ols import Regression
from causalvar.models.base.reduced_rank import (
    concentrated_factor,
    error_cross,
    recombination,
    short_run_kept,
    unshifted,
)
from causalvar.models.base.step_options import are_among, is_finite
from causalvar.models.vecm.alpha_beta import estimate_relations
from causalvar.models.vecm.restrictions import RelationRestrictions


def _fit_relations(given: RelationRestrictions | None, design: ErrorCorrection) -> bool:
    rows, rank = design.beta.shape
    return given is None or (
        all(
            is_finite(columns.origin, size, rank)
            and len(columns.bases) == rank
            and all(is_finite(b, size, min(b.shape[-1], size)) for b in columns.bases)
            for columns, size in ((given.alpha, design.k), (given.beta, rows))
        )
        and is_finite(given.units, rows)
        and bool((given.units > 0).all())
        and (given.start is None or is_finite(given.start, rows, rank))
        and (given.rotation is None or are_among(given.rotation, (rank, rank), range(rows)))
    )


_Rank: TypeAlias = Annotated[int, lambda value, design: value == design.rank <= design.k]
_Case: TypeAlias = Annotated[str, lambda value, design: value in CASES and value == design.case]
_Restrictions: TypeAlias = Annotated[RelationRestrictions | None, _fit_relations]


@step("vecm", role="system", redesigns=True, traits=("cointegrated",))
def fit_vecm(fit: Fit, *, rank: _Rank, trend: _Case, restrictions: _Restrictions) -> Fit:
    """The VECM of this rank inside a VAR that may have lost regressors from all its equations."""
    k, kept = fit.design.k, short_run_kept(fit.design, trend, fit.free)
    factor = concentrated_factor(fit.design, trend, kept)
    (alpha,), (beta,), (failed,) = estimate_relations(factor[None], k, rank, restrictions)
    if failed:
        raise ModelError(
            "the likelihood under these restrictions on alpha and beta has no maximum that could "
            "be found: the data may be far from them. Relax them, or try another rank."
        )
    design = _design(fit.design, trend, beta, restrictions)
    coef = np.zeros((design.m + k, k))
    coef[:rank] = alpha.T
    short_run_coef = _on_short_run(design, kept).coef
    coef[rank + np.flatnonzero(kept)] = (
        short_run_coef[:, rank:] - short_run_coef[:, :rank] @ alpha.T
    )
    by_ols = restrictions is None or restrictions.alpha.size == alpha.size
    return Fit(
        design=design,
        coef=coef,
        free=_free(design, kept, restrictions),
        sigma=error_cross(factor, alpha, beta) / design.divisor,
        estimator="ols" if by_ols else "fiml",
    )


@batched("vecm")
def fit_vecm_draws(
    draws: Draws, *, rank: int, trend: str, restrictions: RelationRestrictions | None
) -> Draws:
    """The batch form of :func:`fit_vecm`. Later steps see each draw's own relations."""
    from causalvar.kernels.reduced_rank import free_relations, given_relations, with_relations

    k, m, _ = draws.design.k, draws.design.m, draws.design.lags
    kept = short_run_kept(draws.design, trend, draws.free)
    factor, inexact, moments, shift, short_run_coef = concentrated_draws(draws, trend, kept)
    void, short = draws.failed | draws.inexact | inexact, kept.shape[1]
    if restrictions is None:
        alpha, beta = free_relations(factor, k, rank)
        failed = ~np.isfinite(beta.sum(axis=(1, 2)))
    else:
        *relations, failed = estimate_relations(factor, k, rank, restrictions)
        alpha, beta = (np.array(each, order="C") for each in relations)

    shifted_beta, means = beta, shift[short:m] @ beta
    if trend == "restricted_const":
        shifted_beta = beta.copy()
        shifted_beta[:, k] += means
        means = np.zeros_like(means)
    reduced, cross = given_relations(factor, short_run_coef, alpha, beta, shifted_beta)
    others = np.tile(np.r_[shift[:short], shift[m:]], (len(draws), 1))
    design = _design(draws.design, trend, np.eye(m - short, rank), restrictions)
    free = _free(design, kept, restrictions)
    redesigned = dataclasses.replace(
        draws,
        design=design,
        moments=with_relations(moments, short, shifted_beta),
        shift=np.hstack([means, others]),
        to_levels=functools.partial(design.levels_given, beta),
    )
    return redesigned.refitted(
        redesigned.unshift(reduced, free),
        cross / design.divisor,
        free,
        failed=failed & ~void,
        inexact=inexact & ~draws.failed,
    )


class Concentrated(NamedTuple):
    """Each draw's concentrated factor, moments of W less ``shift``, and short-run coefficients."""

    factor: Array
    inexact: Array
    moments: Array
    shift: Array
    short_run_coef: Array


def concentrated_draws(draws: Draws, case: str, kept: Array) -> Concentrated:
    """The batch form of ``concentrated_factor``. A void or inexact draw gets a stand-in."""
    from causalvar.kernels.reduced_rank import concentrate

    matrix, shift, short = recombination(draws.design, case, draws.shift)
    moments, short_run_coef, factor, inexact = concentrate(
        draws.moments, matrix, np.array(kept, order="C")
    )
    if (void := draws.failed | draws.inexact | inexact).any():
        factor[void] = np.linalg.cholesky(stand_in_moments(factor.shape[1])).T
    factor = unshifted(factor, case, shift[short:], draws.design.k)
    return Concentrated(factor, inexact, moments, shift, short_run_coef)


def _design(
    levels: Design, case: str, beta: Array, restrictions: RelationRestrictions | None
) -> ErrorCorrection:
    count = beta.size - beta.shape[1] ** 2 if restrictions is None else restrictions.beta.size
    return ErrorCorrection(
        sample=levels.sample, lags=levels.lags, case=case, beta=beta, beta_parameters=count
    )


def _free(design: ErrorCorrection, kept: Array, restrictions: RelationRestrictions | None) -> Array:
    free = np.zeros((*kept.shape[:-1], design.m + design.k, design.k), dtype=bool)
    alpha = None if restrictions is None else restrictions.alpha
    free[..., : design.rank, :] = True if alpha is None else (alpha.moving | (alpha.origin != 0)).T
    free[..., design.rank : design.m, :] = kept[..., None]
    return free


def _on_short_run(design: ErrorCorrection, kept: Array) -> Regression:
    """The relations and the differences, each on the short-run regressors."""
    targets = np.r_[: design.rank, design.m : design.m + design.k]
    return Regression(design, design.rank + np.flatnonzero(kept), targets)


def standard_errors(
    fit: Fit, factor: Array, restrictions: RelationRestrictions | None
) -> tuple[Array, Array]:
    """Those of ``coef`` and of beta (Johansen 1995).

    Beta converges faster than the rest, so each of the two is taken as known for the other, unless
    it takes the restrictions on alpha to identify beta. Those of ``coef`` allow for the degrees of
    freedom, as OLS does.
    """
    design = fit.design
    assert isinstance(design, ErrorCorrection)
    k, rank, beta = design.k, design.rank, design.beta
    alpha, kept = fit.coef[:rank].T, fit.free[rank : design.m, 0]
    inflation = design.nobs / (design.nobs - rank - kept.sum())
    short_run_coef = _on_short_run(design, kept)
    variances = np.zeros(fit.coef.shape)
    short_run = rank + np.flatnonzero(kept)
    variances[short_run] = np.outer(short_run_coef.unit_variances, np.diag(fit.sigma))
    if not rank:
        return np.sqrt(inflation * variances), np.zeros(beta.shape)

    alphas, betas = [np.eye(k)] * rank, [np.eye(len(beta))[:, rank:]] * rank
    if restrictions is not None:
        alphas, betas = restrictions.alpha.bases, restrictions.beta.bases
    root = factor[:-k, :-k]
    whiten = np.linalg.inv(np.linalg.cholesky(algebra.correlation(fit.sigma)))
    whiten /= algebra.deviations(fit.sigma)
    b, a = root @ beta, whiten @ alpha
    by_alpha = np.hstack([np.kron(b[:, [j]], whiten @ each) for j, each in enumerate(alphas)])
    by_beta = np.hstack([np.kron(root @ each, a[:, [j]]) for j, each in enumerate(betas)])
    if restrictions is None or restrictions.beta_alone:
        spread = block_diag(_inverse_root(by_alpha), _inverse_root(by_beta))
    else:
        spread = _inverse_root(np.hstack([by_alpha, by_beta]))
    cells = block_diag(*alphas, *betas) @ spread
    of_alpha = cells[: alpha.size].reshape(rank, k, len(spread))
    variances[:rank] = np.square(of_alpha).sum(axis=2)
    variances[short_run] += np.square(np.tensordot(short_run_coef.coef[:, :rank], of_alpha, 1)).sum(
        axis=2
    )
    of_beta = np.linalg.norm(cells[alpha.size :], axis=1).reshape(rank, -1).T
    return np.sqrt(inflation * variances), of_beta


def _inverse_root(jacobian: Array) -> Array:
    """A square root of the inverse information matrix."""
    return np.linalg.inv(np.linalg.qr(jacobian, "r"))
