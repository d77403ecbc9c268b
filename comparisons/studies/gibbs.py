"""Geweke's (2004) test of each Gibbs sampler: python -m comparisons.studies.gibbs [CHAINS].

New data alternate with one sweep. If the sweep is right, the parameters and the data keep their
joint prior law. Each of many short chains starts from that law, so their means are independent.
"""

import dataclasses
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.data.prepare import prepare
from causalvar.kernels.gibbs import Problem, State
from causalvar.kernels.holes import Holes
from causalvar.models.base.design import Design
from causalvar.models.bayes.sweeps import Walker
from causalvar.models.bayes.unobserved import Unobserved
from comparisons.output import show

K, M, ROWS, SWEEPS = 2, 3, 12, 40
OWN_MEANS, PRIOR_DF = np.array([0.3, 0.0]), 8.0
# The last row is a dummy observation, so that the prior has neither zero mean nor zero covariance.
_PRIOR_ROWS = np.vstack([np.diag([4.0, 4.0, 2.0, 2.2, 2.2]), [1.0, -2.0, 1.0, 0.5, -1.0]])
PRIOR = _PRIOR_ROWS.T @ _PRIOR_ROWS
# A pandemic's known weights, and a period that has no row.
WEIGHTS = np.r_[np.ones(ROWS - 2), 0.2, 0.5]
PERIODS = np.delete(np.arange(ROWS + 1), 5)


class Sampler(NamedTuple):
    """A model: its number of paths, its tails, and the aggregate of its second column."""

    paths: int
    tails: float = 0.0
    aggregate: str | None = None


SAMPLERS = {
    "common": Sampler(1),
    "common, t errors": Sampler(1, 5.0),
    "each": Sampler(K),
    "each, t errors": Sampler(K, 5.0),
    "holes and means": Sampler(0, 0.0, "mean"),
    "holes and growth, common": Sampler(1, 0.0, "growth"),
    "holes and sums, each": Sampler(K, 0.0, "sum"),
}


def _holes(aggregate: str | None) -> Holes:
    table = np.random.default_rng(0).standard_normal((ROWS + 1, K))
    sample = prepare(table)[0]
    options: dict[str, dict[str, object]] = {"aggregate": {}, "spans": {}}
    if aggregate:
        table = table.copy()
        table[np.arange(ROWS + 1) % 3 != 2, 1] = table[[4, 5, ROWS], 0] = np.nan
        sample = dataclasses.replace(sample, observed=table)
        options = {"aggregate": {"y2": aggregate}, "spans": {"y2": 3}}
    holes = Unobserved(Design(sample=sample, lags=1), options).holes(np.zeros(K), np.ones(K))
    return holes._replace(prior_mean=0 * holes.prior_mean, prior_precision=1.0 * (holes.cells < K))


def _from_the_prior(random: np.random.Generator, sampler: Sampler, state: State) -> None:
    count, paths, periods = state.paths.shape
    covariance = np.linalg.inv(PRIOR[:M, :M])
    mean = covariance @ PRIOR[:M, M:]
    noise = np.linalg.cholesky(covariance) @ random.standard_normal((count, M, K))
    if paths == K:
        state.whitening[:] = np.eye(K) + random.standard_normal((count, K, K))
    else:
        scale = PRIOR[M:, M:] - PRIOR[M:, :M] @ mean
        roots = np.linalg.cholesky(stats.invwishart(PRIOR_DF, scale).rvs(count, random))
        state.whitening[:], noise = np.linalg.inv(roots), noise @ roots.mT
    state.coef[:] = mean + noise
    state.persistence[:] = phi = stats.truncnorm(-39, 1, 0.95, 0.05).rvs((count, paths), random)
    state.variance[:] = 0.2 / random.gamma(3, size=(count, paths))
    state.paths[:] = np.sqrt(state.variance[..., None]) * random.standard_normal(state.paths.shape)
    state.paths[..., 0] /= np.sqrt(1 - phi**2)
    for period in range(1, periods):
        state.paths[..., period] += phi * state.paths[..., period - 1]
    tails = sampler.tails
    state.mixing[:] = tails / random.chisquare(tails, state.mixing.shape) if tails else 1.0
    state.table[:, 0] = 0.5
    if sampler.aggregate:
        state.table[:, 0, 1] = random.standard_normal(count)


def _deviations(state: State) -> Array:
    """``[n, T, K]``: those of the shocks."""
    logs = state.paths[..., PERIODS].mT if state.paths.shape[1] else 0.0
    return np.sqrt(np.exp(logs) * (state.mixing / WEIGHTS)[..., None]) * np.ones(K)


def _new_data(random: np.random.Generator, state: State) -> None:
    deviations = _deviations(state)
    shocks = deviations * random.standard_normal(deviations.shape)
    errors = np.linalg.solve(state.whitening, shocks.mT).mT
    for row in range(ROWS):
        last = state.table[:, row]
        lagged = OWN_MEANS * last + np.einsum("nj,njk->nk", last, state.coef[:, :K])
        state.table[:, row + 1] = lagged + state.coef[:, K] + errors[:, row]


def _regression(state: State) -> tuple[Array, Array]:
    lagged = state.table[:, :-1]
    regressors = np.concatenate([lagged, np.ones((len(lagged), ROWS, 1))], axis=2)
    return regressors, state.table[:, 1:] - OWN_MEANS * lagged


def _statistics(state: State) -> pd.DataFrame:
    """Those with heavy tails are squashed."""
    (regressors, outcomes), deviations = _regression(state), _deviations(state)
    shocks = (outcomes - regressors @ state.coef) @ state.whitening.mT / deviations
    bases = np.linalg.qr(regressors[:, None] / deviations.mT[..., None])[0]
    precision = state.whitening.mT @ state.whitening
    explained = np.square(shocks.mT[:, :, None] @ bases).sum(axis=(1, 2, 3))
    table = {
        "own lag": state.coef[:, 0, 0],
        "other lag, squared": state.coef[:, 0, 1] ** 2,
        "constant": state.coef[:, K, 1],
        "log determinant": np.linalg.slogdet(state.whitening)[1],
        "log precision": np.log(precision[:, 0, 0]),
        "covariance": np.tanh(precision[:, 0, 1]),
        "B's corner": state.whitening[:, 0, 0],
        "shocks, squared": np.log(np.square(shocks).mean(axis=(1, 2))),
        "shocks explained by X": np.log(explained),
        "first value, squared": state.table[:, 0, 1] ** 2,
        "last value": np.tanh(state.table[:, -1, 1]),
        "log mixing": np.log(state.mixing).mean(axis=1),
    }
    if state.paths.shape[1]:
        phi, variance, paths = state.persistence, state.variance, state.paths
        noise = paths[..., 1:] - phi[..., None] * paths[..., :-1]
        by_path = {
            "persistence": phi,
            "log variance": np.log(variance),
            "level": np.tanh(paths.mean(axis=2) / 2),
            "first log variance, squared": paths[..., 0] ** 2 * (1 - phi**2) / variance,
            "its noise, squared": np.square(noise).mean(axis=2) / variance,
        }
        table |= {name: values.mean(axis=1) for name, values in by_path.items()}
    return pd.DataFrame(table)


def without_the_first_law(random: np.random.Generator, state: State) -> None:
    """A fault: draw a path's dynamics as if its first value were given."""
    before, after = state.paths[..., :-1], state.paths[..., 1:]
    squares = np.square(after - state.persistence[..., None] * before).sum(axis=2)
    state.variance[:] = (0.2 + squares / 2) / random.gamma(
        3 + after.shape[2] / 2, size=squares.shape
    )
    precision = 400 + np.square(before).sum(axis=2) / state.variance
    mean = (380 + (before * after).sum(axis=2) / state.variance) / precision
    new = mean + random.standard_normal(mean.shape) / np.sqrt(precision)
    state.persistence[:] = np.where(np.abs(new) < 1, new, state.persistence)


def from_one_equation(random: np.random.Generator, state: State) -> None:
    """A fault: draw each equation's coefficients from its own shock alone."""
    (regressors, outcomes), deviations = _regression(state), _deviations(state)
    for j in range(K):
        state.coef[..., j] = 0.0
        shock = (outcomes - regressors @ state.coef) @ state.whitening[:, j, :, None]
        loaded = regressors * state.whitening[:, j, j, None, None] / deviations[..., j, None]
        root = np.linalg.cholesky(PRIOR[:M, :M] + loaded.mT @ loaded)
        linear = PRIOR[:M, M + j, None] + loaded.mT @ (shock / deviations[..., j, None])
        whitened = np.linalg.solve(root, linear) + random.standard_normal(linear.shape)
        state.coef[..., j] = np.linalg.solve(root.mT, whitened)[..., 0]


FAULTS = {"common": without_the_first_law, "each": from_one_equation}


def z_scores(
    name: str, chains: int, fault: Callable[[np.random.Generator, State], None] | None = None
) -> pd.Series:
    """Each statistic's mean in the chains less that under the prior, in standard errors."""
    sampler, random = SAMPLERS[name], np.random.default_rng(1)
    problem = Problem(
        positions=np.arange(1, ROWS + 1),
        periods=PERIODS,
        terms=np.ones((ROWS, 1)),
        weights=WEIGHTS,
        own_means=OWN_MEANS,
        prior=PRIOR,
        prior_df=PRIOR_DF,
        tails=sampler.tails,
        each=sampler.paths == K,
    )
    holes = _holes(sampler.aggregate)
    walker = Walker(problem, holes, np.zeros((ROWS + 1, K)), sampler.paths, random)

    def joint_draws(count: int) -> tuple[Array, State]:
        state = walker.unpacked(memory := np.zeros((count, walker.width)))
        _from_the_prior(random, sampler, state)
        _new_data(random, state)
        return memory, state

    direct = _statistics(joint_draws(SWEEPS * chains)[1])
    (memory, state), means, skipped = joint_draws(chains), 0.0, 0
    for _ in range(SWEEPS):
        for own in memory:
            walker.memory[:] = own
            members = walker.state.table.ravel()[holes.cells[holes.members]]
            holes.totals[:] = (members * holes.weights).sum(axis=1)
            try:
                own[:] = walker.advance(1)[0]
            except ModelError:
                skipped += 1
        if fault:
            fault(random, state)
        means += _statistics(state) / SWEEPS
        _new_data(random, state)
    # Now and then the prior gives variances of exp(40), too extreme for cross-products.
    assert skipped < 0.01 * chains * SWEEPS
    variances = pd.DataFrame(means).var() / chains + direct.var() / len(direct)
    return ((pd.DataFrame(means).mean() - direct.mean()) / np.sqrt(variances))[direct.var() > 0]


def main(chains: str = "400") -> None:
    """Print the largest score of each sampler, right and with a planted fault."""
    scores = {name: z_scores(name, int(chains)) for name in SAMPLERS}
    for name, fault in FAULTS.items():
        scores[f"{name}, {fault.__name__.replace('_', ' ')}"] = z_scores(name, int(chains), fault)
    rows = [(name, len(z), z.abs().max(), z.abs().idxmax()) for name, z in scores.items()]
    table = pd.DataFrame(rows, columns=["sampler", "statistics", "largest |z|", "of"])
    show(f"Geweke's test, {int(chains) * SWEEPS:,} sweeps", table.set_index("sampler"), 1)


if __name__ == "__main__":
    main(*sys.argv[1:2])
