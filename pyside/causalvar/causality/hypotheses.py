"""What "no Granger causality" asks of a model's coefficients."""

from typing import NamedTuple

import numpy as np

from causalvar.causality.groups import Groups
from causalvar.causality.wald import span
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.ols import regress_system


class Case(NamedTuple):
    """One way in which the null can hold.

    The effects' coefficients meet ``contrasts``. In a VECM the causes' rows of beta must also
    lack some rank, against which the data give a chi-square ``statistic`` on ``df``.
    """

    contrasts: Array
    statistic: float = 0.0
    df: int = 0


def lags_are_zero(design: Design, causes: list[int], lags: int) -> Case:
    """The first ``lags`` lags of the causes do not enter."""
    rows = np.flatnonzero(np.isin(design.variable_of, causes) & (design.lag_of <= lags))
    return Case(1.0 * (rows[:, None] == np.arange(design.m)))


def error_correction_cases(fit: Fit, groups: Groups, rank: int) -> list[Case]:
    """The cases of a VECM, one for each rank that the causes' rows of beta may have.

    The null is that no lagged difference of a cause enters and that ``alpha[effects] @
    beta[causes].T`` is 0. That product can vanish through either factor, so one Wald test of it
    has no fixed distribution (Toda and Phillips 1993). Each case has its own chi-square.
    """
    design, causes = fit.design, groups.causes
    # Sums of the lag matrices from each lag on: the first is alpha beta', the others are -Gamma.
    sums = _lag_weights(design, groups)[::-1].cumsum(axis=0)[::-1]
    long_run, short_run = sums[0], sums[1:].reshape(-1, design.m)
    most = span((long_run / design.scale[: design.m]).T).shape[1]
    least = min(most, max(0, rank - design.k + len(causes)))
    strengths, combinations = _long_run_roles(fit, causes)
    return [
        Case(
            np.vstack([long_run if held == most else combinations[:held] @ long_run, short_run]),
            float(strengths[held:most].sum()),
            (most - held) * (max(len(causes), rank) - held),
        )
        for held in range(most, least - 1, -1)
    ]


def _lag_weights(design: Design, groups: Groups) -> Array:
    """``[lag, cause, regressor]``: how an effect's coefficients make up its lags in levels."""
    effect = groups.effects[0]
    weights = np.empty((design.lags, len(groups.causes), design.m))
    for regressor in range(design.m):
        unit = np.zeros((design.m, design.k))
        unit[regressor, effect] = 1.0
        lag_matrices = algebra.lag_blocks(design.levels(unit), design.lags)
        weights[:, :, regressor] = lag_matrices[:, effect, groups.causes]
    return weights


def _long_run_roles(fit: Fit, causes: list[int]) -> tuple[Array, Array]:
    """Combinations of the causes, strongest first, with the Wald statistic of each one's role."""
    design = Design(sample=fit.design.sample, lags=fit.design.lags)
    scale = algebra.deviations(fit.sigma)
    lagged = regress_system(design).root[: design.k * design.lags]
    summed = lagged.reshape(design.lags, design.k, -1).sum(axis=0)[causes] * scale[causes, None]
    whiten = np.linalg.inv(np.linalg.qr(summed.T, mode="r").T) * scale[causes]
    pi = (fit.lag_matrices.sum(axis=0) - np.eye(design.k))[:, causes] / scale[:, None]
    errors = fit.cross / (design.nobs - fit.design.m) / np.outer(scale, scale)
    standard = np.linalg.solve(np.linalg.cholesky(errors), pi @ whiten.T)
    _, values, directions = np.linalg.svd(standard, full_matrices=False)
    return values**2, directions @ whiten
