"""The rank tests, bootstrapped under each null (Cavaliere, Rahbek and Taylor 2012)."""

import contextlib
import dataclasses
from typing import Any, NamedTuple

import numpy as np

from causalvar.core import limits, seeds
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError
from causalvar.core.record import record
from causalvar.core.types import Array, Workers
from causalvar.core.workers import map_draws
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.reduced_rank import concentrated_factor, odds, short_run_kept
from causalvar.models.var.dgp import BootstrapDGP, dgp_of, unfitted_draws
from causalvar.models.vecm.steps import concentrated_draws, fit_vecm

_TASK_CELLS = 400_000


class RankDraws(NamedTuple):
    """How to draw; if ``number`` is 0, nothing is."""

    number: int
    seed: int
    workers: Workers
    progress: bool | None


def rank_draws(draws: Any, seed: Any, workers: Workers, progress: bool | None) -> RankDraws:
    """The checked arguments."""
    count = whole(draws, "draws", 0, limits.DRAWS)
    return RankDraws(count, seeds.resolve_seed(seed), workers, progress)


def rank_statistics(ratios: Array, nobs: int) -> tuple[Array, Array]:
    """``trace`` and ``max_eigen`` of each null, from ``odds``; for stacks too."""
    max_eigen = nobs * np.log1p(ratios)
    return np.cumsum(max_eigen[..., ::-1], axis=-1)[..., ::-1].copy(), max_eigen


@record
class RankJob:
    """Any run of draws. ``dgps[r]`` is the VECM of rank r, and ``free`` the VAR's regressors."""

    dgps: list[BootstrapDGP]
    case: str
    free: Array
    seed: int

    def __call__(self, first: int, count: int) -> Array:
        """``[draw, test, rank]``; NaN where a sample overflows."""
        nobs = self.dgps[0].design.nobs
        uniforms = seeds.uniforms(self.seed, seeds.stream_of("rank"), first, count, nobs)
        rows, found = (uniforms * nobs).astype(np.int64), np.empty((count, 2, len(self.dgps)))
        for rank, dgp in enumerate(self.dgps):
            with np.errstate(all="ignore"):
                both = rank_statistics(self._odds(dgp, dgp.series(rows, None)), nobs)
            found[:, :, rank] = np.transpose(both)[rank]
        return found

    def _odds(self, dgp: BootstrapDGP, series: Array) -> Array:
        design = dgp.design
        draws = unfitted_draws(design, series, dgp.origin, np.zeros((len(series), design.k)))
        kept = short_run_kept(design, self.case, self.free)
        found = concentrated_draws(draws, self.case, np.tile(kept, (len(series), 1)))
        ratios = odds(found.factor, design.k)
        for draw in np.flatnonzero(found.inexact):
            sample, ratios[draw] = design.sample.with_values(series[draw] + dgp.origin), np.nan
            with contextlib.suppress(np.linalg.LinAlgError):
                exact = Design(sample=sample, lags=design.lags)
                ratios[draw] = odds(concentrated_factor(exact, self.case, kept), design.k)
        return ratios


def _null_dgp(null: Fit, rank: int) -> BootstrapDGP:
    """The DGP of one null. A panel's drifts are shrunk until they differ as the true ones do.

    Noise gives each unit's common trends a drift of their own. Taken as real, those drifts would
    make the draws look less like cointegration than the data, and the tests reject too often.
    """
    dgp, design = dgp_of(null, (), rescale=False), null.design
    if not (count := len(design.sample.unit_labels)):
        return dgp
    scale = algebra.deviations(null.sigma)
    root = np.linalg.cholesky(algebra.correlation(null.sigma)) * scale[:, None]
    # In whitened errors, the directions that the relations do not push.
    trends = np.linalg.svd(np.linalg.solve(root, null.coef[:rank].T))[0][:, rank:]
    dummies = [design.labels.index(label) for label in design.sample.unit_labels]
    constants = np.vstack([np.zeros(design.k), null.coef[dummies]])
    drifts = (np.linalg.solve(root, constants.T).T @ trends)[design.sample.unit_of[design.at()]]
    drifts -= drifts.mean(axis=0)
    noise = count * (design.k - rank) * design.nobs / (design.nobs - design.m)
    real = np.sqrt(1 - noise / max(np.square(drifts * design.root_weights).sum(), noise))
    return dataclasses.replace(dgp, drift=dgp.drift - (1 - real) * drifts @ (root @ trends).T)


def drawn_statistics(fit: Fit, case: str, draws: RankDraws) -> Array:
    """``[draw, test, rank]``: both statistics, on samples from the VECM of the rank under test."""
    design = fit.design
    limits.within_limit(2 * draws.number * design.k, limits.CELLS, "numbers in all draws")
    nulls = (fit_vecm(fit, rank=rank, trend=case, restrictions=None) for rank in range(design.k))
    dgps = [_null_dgp(null, rank) for rank, null in enumerate(nulls)]
    job = RankJob(dgps=dgps, case=case, free=fit.free, seed=draws.seed)
    most = max(1, _TASK_CELLS // (design.nobs * len(design.labels) + len(design.labels) ** 2))
    tasks = map_draws(
        job, draws.number, workers=draws.workers, progress=draws.progress, sizes=(8, most)
    )
    drawn = np.concatenate([part for _, part in tasks])
    drawn = drawn[np.isfinite(drawn).all(axis=(1, 2))]
    if len(drawn) < draws.number / 2:
        raise ModelError(
            "under some rank the fitted model is explosive, so its samples overflow and the rank "
            "cannot be bootstrapped. Take logs, or fit fewer lags."
        )
    return drawn
