"""The evidence of equations without zeros, whose conjugate prior fits every order alike.

D(Q; A) is the evidence of the equations Q on the lags of the variables A. Sigma is inverse Wishart
(S_QQ, |Q| + 2), and the coefficients have covariance Sigma (x) H^-1. These priors agree with each
other, so a block B after the set P has the evidence D(B + P; A) / D(P; A).
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.evidence.coordinates import Coordinates
from causalvar.discovery.evidence.partitions import Partitions, members

# How far the sum of a variable's lags may stray, and the prior means of its own first lag.
_PERSISTENCE = ((np.inf, (0, 0.5, 1)), (0.1, (1,)), (0.03, (1,)), (0.01, (1,)))
# With smaller matrices, threads would only wait for the interpreter's lock.
_COLUMNS_FOR_THREADS = 50


class Updated(NamedTuple):
    """What the lags leave, by prior: C, as ``[variable, variable, prior]``, and log |G| / |H|."""

    scatter: Array
    volume: Array


def dense_evidence(data: Coordinates) -> float:
    """The log of the whole system's mean evidence over the family's priors."""
    everyone = np.arange(data.k)
    evidence = subset_evidence(data, everyone, updated(data, everyone), everyone, everyone[:0])
    return float(_log_mean(evidence)[0])


def dense_blocks(spaces: list[Coordinates], partitions: Partitions) -> Array:
    """Each step's log evidence as a block with dense lags; -inf for a single variable.

    It is the mean over the coordinates, the priors, and two sets of lags: those of the variables
    placed so far, and those of all.
    """
    k, ends = partitions.k, partitions.blocks | partitions.earlier
    evidence, everyone = np.full(len(ends), -np.inf), np.arange(k)
    on_all = [updated(data, everyone) for data in spaces]

    def weigh_steps_to(end: int) -> None:
        steps = np.flatnonzero((ends == end) & ~partitions.single)
        placed, earlier = np.flatnonzero(end >> everyone & 1), members(partitions.earlier[steps], k)
        earlier = earlier[:, placed]
        always, open_ = np.flatnonzero(earlier.all(axis=0)), np.flatnonzero(~earlier.all(axis=0))
        subsets = earlier[:, open_] @ (1 << np.arange(len(open_)))
        means = []
        for data, (scatter, volume) in zip(spaces, on_all, strict=True):
            own = updated(data, placed)
            both = Updated(
                np.concatenate([own.scatter, scatter[np.ix_(placed, placed)]], axis=2),
                np.concatenate([own.volume, volume]),
            )
            each = subset_evidence(data, placed, both, always, open_)
            means.append(_log_mean(each[-1] - each[subsets]))
        evidence[steps] = _log_mean(np.transpose(means))

    heavy = len(spaces[0].moments) > _COLUMNS_FOR_THREADS
    map_pieces(
        weigh_steps_to, np.unique(ends[~partitions.single]).tolist(), "weighing", heavy=heavy
    )
    return evidence


def updated(data: Coordinates, among: Array) -> Updated:
    """The equations of some variables on their own lags, under each prior of the grid."""
    n, p = len(among), data.lags
    m, covariance = n * p, data.covariance[np.ix_(among, among)]
    columns = (data.k * np.arange(p + 1)[:, None] + among).ravel()
    by_lag, log_sizes, which, means = _priors(data.name, p)
    # A prior mean of d on the own first lag leaves y - d y(-1), so y(-1) comes again at the end.
    columns = np.concatenate([columns, columns[:n]])
    moments = data.moments[columns][:, columns]
    # This keeps the matrix positive definite, and is taken out again.
    moments[m:, m:] += np.eye(2 * n)
    spread, scatters, volumes = by_lag.repeat(n, axis=1).repeat(n, axis=2), [], []
    for across in (np.eye(n), covariance):
        joint = np.tile(moments, (len(by_lag), 1, 1))
        joint[:, :m, :m] += np.tile(across, (p, p)) * spread
        factor = np.linalg.cholesky(joint)
        left = (factor[:, m:, m:] @ factor[:, m:, m:].mT - np.eye(2 * n))[which]
        left = left[:, :n] - means[:, None, None] * left[:, n:]
        scatters.append(covariance + left[:, :, :n] - means[:, None, None] * left[:, :, n:])
        volume = 2 * np.log(np.diagonal(factor, axis1=1, axis2=2)[:, :m]).sum(axis=1)
        volume -= n * log_sizes + p * np.linalg.slogdet(across)[1]
        volumes.append(volume[which])
    return Updated(np.concatenate(scatters).transpose(1, 2, 0), np.concatenate(volumes))


def subset_evidence(
    data: Coordinates, among: Array, posterior: Updated, always: Array, open_: Array
) -> Array:
    """``[subset, prior]``: log D of the equations ``always`` with each subset of ``open_``.

    Both are places in ``among``, and a subset's number is its bit mask.
    """
    order = np.concatenate([always, open_])
    both = np.dstack([data.covariance[np.ix_(among, among)], posterior.scatter])
    minors = _log_minors(both[np.ix_(order, order)], len(always))
    sizes = len(always) + np.bitwise_count(np.arange(len(minors))).astype(int)[:, None]
    halves = (3 + np.arange(len(order))) / 2
    gammas = np.cumsum([0, *special.gammaln(halves + data.nobs / 2) - special.gammaln(halves)])
    return (
        gammas[sizes]
        + (sizes + 2) / 2 * minors[:, :1]
        - sizes / 2 * posterior.volume
        - (sizes + 2 + data.nobs) / 2 * minors[:, 1:]
    )


def _log_minors(matrices: Array, always: int) -> Array:
    """``[subset, matrix]``: log determinants of the first rows with each subset of the others."""
    left, logs = matrices[None], np.zeros((1, matrices.shape[2]))
    for place in range(len(matrices)):
        pivot, column, rest = left[:, 0, 0], left[:, 1:, 0], left[:, 1:, 1:]
        swept = rest - column[:, :, None] * (column / pivot[:, None])[:, None]
        if place < always:
            left, logs = swept, logs + np.log(pivot)
        else:
            left, logs = np.concatenate([rest, swept]), np.concatenate([logs, logs + np.log(pivot)])
    return logs


def _log_mean(logs: Array) -> Array:
    """Over the last axis."""
    top = logs.max(axis=-1)
    return top + np.log(np.exp(logs - top[..., None]).mean(axis=-1))


@functools.cache
def _priors(coordinates: str, p: int) -> tuple[Array, Array, Array, Array]:
    """Precisions across lags and their log determinants; each prior's precision and its mean."""
    lag = np.arange(1.0, p + 1)
    if coordinates == "changes":
        grid = itertools.product((0.002, 0.01, 0.05), (0.1, 0.2, 0.4), (1, 2, 6))
        diagonals = [np.where(lag == 1, a**-2, (lag - 1) ** d / lam**2) for a, lam, d in grid]
        priors: list[tuple[Array, tuple[float, ...]]] = [(np.diag(d), (0,)) for d in diagonals]
    else:
        decays = (1, 2, 4, 8) if p > 1 else (1,)
        priors = [
            (np.diag(lag**d / lam**2) + slack**-2, means if p else (0,))
            for slack, means in _PERSISTENCE
            for lam, d in itertools.product((0.05, 0.1, 0.2, 0.4, 0.8), decays)
        ]
    precisions, means = zip(*priors, strict=True)
    which = np.repeat(np.arange(len(priors)), [len(each) for each in means])
    return np.array(precisions), np.linalg.slogdet(precisions)[1], which, np.concatenate(means)
