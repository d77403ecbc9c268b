"""The Gibbs sampler of a VAR whose errors' scales, or some of whose data, are drawn too.

The errors are u_t = Z_t [-coef; I], and B u_t has independent parts with the variances
o_t exp(h_t) / weight_t. The data are centred, and scaled so that the errors have a size near 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel
from causalvar.kernels.holes import Holes, draw_holes
from causalvar.kernels.log_variance import draw_dynamics, draw_path, shift_law


class Problem(NamedTuple):
    """What a chain holds fixed. A row of Z is the lags, the terms, and y_t - own_means y_(t-1).

    Attributes
    ----------
    positions, periods : ndarray
        Each of the T equations' row in the table, and its place in a path of log variances.
    terms, weights : ndarray
        Each equation's terms, and the known part of its errors' precision.
    prior, prior_df
        The prior as the cross-products of imagined rows of Z, and its degrees of freedom.
    tails : float
        The degrees of freedom of t errors; 0 for normal ones.
    each : bool
        Whether each shock has its own path. Then the coefficients' prior does not depend on B,
        and each cell of B is normal around the identity's, with variance 1.
    """

    positions: Array
    periods: Array
    terms: Array
    weights: Array
    own_means: Array
    prior: Array
    prior_df: float
    tails: float
    each: bool


class State(NamedTuple):
    """What is drawn: ``whitening`` is B, ``mixing`` is o, and ``paths`` holds 0, 1 or K of h."""

    coef: Array
    whitening: Array
    paths: Array
    persistence: Array
    variance: Array
    mixing: Array
    table: Array


@kernel
def run_sweeps(
    random: Generator,
    problem: Problem,
    holes: Holes,
    state: State,
    memory: Array,
    kept: Array,
    thinning: int,
    settling: bool,
) -> None:
    """Fill each row of ``kept`` with the start of ``memory``, which ``state`` is a view of."""
    for draw in range(len(kept)):
        for _ in range(thinning):
            if len(holes.cells):
                complete(random, problem, holes, state)
            rows = rows_of(problem, state)
            if problem.each:
                crosses = weighted_crosses(rows, precisions_of(problem, state))
                draw_columns(random, problem.prior, crosses, state.coef, state.whitening)
                draw_whitening(random, crosses, state.coef, state.whitening, len(rows))
            else:
                draw_conjugate(random, problem, state, rows)
            draw_scales(random, problem, state, shocks_of(rows, state), settling)
        for place in range(kept.shape[1]):
            kept[draw, place] = memory[place]


@kernel
def rows_of(problem: Problem, state: State) -> Array:
    """Z, ``[T, m + K]``."""
    (m, k), table, terms = state.coef.shape, state.table, problem.terms
    rows, lagged = np.empty((len(terms), m + k)), m - terms.shape[1]
    for t, row in enumerate(problem.positions):
        for lag in range(lagged // k):
            for j in range(k):
                rows[t, lag * k + j] = table[row - 1 - lag, j]
        for j in range(terms.shape[1]):
            rows[t, lagged + j] = terms[t, j]
        for j in range(k):
            rows[t, m + j] = table[row, j] - problem.own_means[j] * table[row - 1, j]
    return rows


@kernel
def _to_shocks(coef: Array, whitening: Array) -> Array:
    """``[K, m + K]``: what turns a row of Z into B u."""
    (m, k), through_errors = coef.shape, whitening @ coef.T
    matrix = np.empty((k, m + k))
    for i in range(k):
        for j in range(m + k):
            matrix[i, j] = -through_errors[i, j] if j < m else whitening[i, j - m]
    return matrix


@kernel
def shocks_of(rows: Array, state: State) -> Array:
    """B u, ``[T, K]``."""
    return rows @ _to_shocks(state.coef, state.whitening).T


@kernel
def precisions_of(problem: Problem, state: State) -> Array:
    """Those of the shocks, ``[1 or K, T]``."""
    precisions = np.empty((max(len(state.paths), 1), len(problem.periods)))
    for i in range(len(precisions)):
        for t, period in enumerate(problem.periods):
            precisions[i, t] = problem.weights[t] / state.mixing[t]
            if len(state.paths):
                precisions[i, t] *= math.exp(-state.paths[i, period])
    return precisions


@kernel
def weighted_crosses(rows: Array, precisions: Array) -> Array:
    """Z'WZ for each row of ``precisions``."""
    width = rows.shape[1]
    crosses, weighted = np.empty((len(precisions), width, width)), np.empty(rows.shape)
    for i in range(len(precisions)):
        for t in range(len(rows)):
            for j in range(width):
                weighted[t, j] = rows[t, j] * precisions[i, t]
        np.dot(weighted.T, rows, crosses[i])
    return crosses


@fast_kernel
def _solve(factor: Array, vector: Array) -> None:
    """Apply the inverse of a lower triangle's leading block, in place."""
    for i in range(len(vector)):
        value = vector[i]
        for j in range(i):
            value -= factor[i, j] * vector[j]
        vector[i] = value / factor[i, i]


@fast_kernel
def _solve_transposed(factor: Array, vector: Array) -> None:
    for i in range(len(vector) - 1, -1, -1):
        vector[i] = value = vector[i] / factor[i, i]
        for j in range(i):
            vector[j] -= factor[i, j] * value


@kernel
def draw_conjugate(random: Generator, problem: Problem, state: State, rows: Array) -> None:
    """B and the coefficients, from the normal-inverse-Wishart posterior of the weighted rows."""
    (m, k), whitening = state.coef.shape, state.whitening
    cross = weighted_crosses(rows, precisions_of(problem, state))[0]
    for i in range(m + k):
        for j in range(m + k):
            cross[i, j] += problem.prior[i, j]
    factor = np.linalg.cholesky(cross)
    scale_root, df = factor[m:, m:].copy(), problem.prior_df + len(rows)
    # Bartlett's decomposition, turned so that B is lower triangular.
    for i in range(k):
        for j in range(k):
            whitening[i, j] = random.standard_normal() if j < i else 0.0
        whitening[i, i] = math.sqrt(2 * random.standard_gamma((df - k + 1 + i) / 2))
        _solve_transposed(scale_root, whitening[i])
    noise, column = np.empty((m, k)), np.empty(m)
    for i in range(m):
        for j in range(k):
            noise[i, j] = random.standard_normal()
        _solve(whitening, noise[i])
    for j in range(k):
        for i in range(m):
            column[i] = factor[m + j, i] + noise[i, j]
        _solve_transposed(factor, column)
        for i in range(m):
            state.coef[i, j] = column[i]


@fast_kernel
def draw_columns(
    random: Generator, prior: Array, crosses: Array, coef: Array, whitening: Array
) -> None:
    """Each equation's coefficients given the others'. They enter every shock, not only its own."""
    m, k = coef.shape
    precision, column = np.empty((m, m)), np.empty(m)
    for j in range(k):
        for a in range(m):
            coef[a, j], column[a] = 0.0, prior[a, m + j]
            for b in range(m):
                precision[a, b] = prior[a, b]
        to_shocks = _to_shocks(coef, whitening)
        for i in range(k):
            loading = whitening[i, j]
            for a in range(m):
                for b in range(m):
                    precision[a, b] += loading**2 * crosses[i, a, b]
                total = 0.0
                for b in range(m + k):
                    total += crosses[i, a, b] * to_shocks[i, b]
                column[a] += loading * total
        factor = np.linalg.cholesky(precision)
        _solve(factor, column)
        for a in range(m):
            column[a] += random.standard_normal()
        _solve_transposed(factor, column)
        for a in range(m):
            coef[a, j] = column[a]


@kernel
def draw_whitening(
    random: Generator, crosses: Array, coef: Array, whitening: Array, nobs: int
) -> None:
    """Each row of B given the others. det B varies along one direction; the rest is normal."""
    k = len(whitening)
    to_errors = _to_shocks(coef, np.eye(k))
    direction, row = np.empty(k), np.empty(k)
    for i in range(k):
        precision, inverse = to_errors @ crosses[i] @ to_errors.T, np.linalg.inv(whitening)
        for j in range(k):
            precision[j, j] += 1.0
            direction[j], row[j] = inverse[j, i], j == i
        factor = np.linalg.cholesky(precision)
        _solve(factor, direction)
        _solve(factor, row)
        length = math.sqrt(direction @ direction)
        wanted = _draw_power_normal(random, float(direction @ row) / length, nobs)
        for j in range(k):
            row[j] += random.standard_normal()
        lacking = (wanted - direction @ row / length) / length
        for j in range(k):
            whitening[i, j] = row[j] + lacking * direction[j]
        _solve_transposed(factor, whitening[i])


@kernel
def _draw_power_normal(random: Generator, mean: float, power: int) -> float:
    """From |x|^power N(x; mean, 1), by rejection under a unit normal at each of its two modes."""
    upper = (mean + math.sqrt(mean**2 + 4 * power)) / 2
    lower = mean - upper
    log_odds = power * math.log(-lower / upper) - (upper**2 - lower**2) / 2
    while math.isfinite(log_odds):
        mode = upper if random.random() < 1 / (1 + math.exp(log_odds)) else lower
        excess = random.standard_normal() / mode
        if excess > -1 and math.log(random.random()) < power * (math.log1p(excess) - excess):
            return mode * (1 + excess)
    return math.nan


@kernel
def draw_scales(
    random: Generator, problem: Problem, state: State, shocks: Array, settling: bool
) -> None:
    """The mixing variables of t errors, and then each path with its dynamics and its level."""
    nobs, k = shocks.shape
    if problem.tails:
        precisions = precisions_of(problem, state)
        for t in range(nobs):
            size = problem.tails
            for j in range(k):
                size += shocks[t, j] ** 2 * precisions[j % len(precisions), t] * state.mixing[t]
            state.mixing[t] = size / (2 * random.standard_gamma((problem.tails + k) / 2))
    for i in range(len(state.paths)):
        path = state.paths[i]
        counts, squares = np.zeros(len(path)), np.zeros(len(path))
        for t, period in enumerate(problem.periods):
            for j in range(i, i + 1 if problem.each else k):
                counts[period] += 1
                squares[period] += shocks[t, j] ** 2 * problem.weights[t] / state.mixing[t]
        draw_path(random, path, counts, squares, state.persistence[i], state.variance[i], settling)
        state.persistence[i], state.variance[i] = draw_dynamics(random, path, state.persistence[i])
        _trade_level(random, problem, state, i)


@kernel
def _trade_level(random: Generator, problem: Problem, state: State, i: int) -> None:
    """Shift a path, and scale B to match. Only the priors tell the two apart, so it mixes slowly.

    One prior proposes the shift, and the other accepts it.
    """
    (m, k), path, whitening = state.coef.shape, state.paths[i], state.whitening
    mean, precision = shift_law(path, state.persistence[i], state.variance[i])
    if problem.each:
        shift = mean + random.standard_normal() / math.sqrt(precision)
        log_ratio = (k * shift - math.expm1(shift) * (whitening[i] @ whitening[i])) / 2
        log_ratio += math.expm1(shift / 2) * whitening[i, i]
    else:
        to_shocks = _to_shocks(state.coef, whitening)
        distance = (to_shocks @ problem.prior).ravel() @ to_shocks.ravel()
        shift = math.log(2 * random.standard_gamma(k * (problem.prior_df + m) / 2) / distance)
        log_ratio = precision * shift * (mean - shift / 2)
    if math.log(random.random()) < log_ratio:
        for t in range(len(path)):
            path[t] += shift
        for row in range(i, i + 1 if problem.each else k):
            for j in range(k):
                whitening[row, j] *= math.exp(shift / 2)


@kernel
def complete(random: Generator, problem: Problem, holes: Holes, state: State) -> None:
    """The holes, given all else."""
    (m, k), to_shocks = state.coef.shape, _to_shocks(state.coef, state.whitening)
    lags = (m - problem.terms.shape[1]) // k
    loadings = np.empty(((lags + 1) * k, k))
    for i in range(k):
        for j in range(k):
            loadings[lags * k + j, i] = to_shocks[i, m + j]
            for lag in range(lags):
                loadings[(lags - 1 - lag) * k + j, i] = to_shocks[i, lag * k + j]
            loadings[(lags - 1) * k + j, i] -= problem.own_means[j] * to_shocks[i, m + j]
    shocks, precisions = shocks_of(rows_of(problem, state), state), precisions_of(problem, state)
    draw_holes(random, state.table, holes, problem.positions, loadings, shocks, precisions)
