"""Running a VAR forward: many series at once, and responses to shocks."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.simd import LANES, accumulate, padded

# So many dates are simulated between copies, which keeps the work in the first-level cache.
_ROWS_AT_ONCE = 32


@kernel
def _oldest_first(lag_matrices: Array, out: Array) -> None:
    """Write [A_p ... A_1] row by row, which multiplies the last p rows as they lie in memory."""
    lags, k, _ = lag_matrices.shape
    for lag in range(lags):
        for i in range(k):
            at = (i * lags + lags - 1 - lag) * k
            for j in range(k):
                out[np.uintp(at + j)] = lag_matrices[lag, i, j]


def rebuild(
    lag_matrices: Array, start: Array, drift: Array, errors: Array, rows: Array, factors: Array
) -> Array:
    """Series ``[n, p + T, K]`` of one run, which begin with the p rows of ``start``."""
    real, runs = np.ascontiguousarray(np.vstack([start, drift])), np.array([[0, 0, rows.shape[1]]])
    return rebuild_runs(lag_matrices, real, runs, drift, errors, rows, factors)


@kernel
def rebuild_runs(
    lag_matrices: Array,
    real: Array,
    runs: Array,
    drift: Array,
    errors: Array,
    rows: Array,
    factors: Array,
) -> Array:
    """Series ``[n, N, K]`` that equal ``real`` in every row that has no equation.

    ``runs`` is a design's ``run_table``. Equation t of draw d adds ``drift[t] + errors[rows[d, t]]
    * factors[d, t]`` to the effect of its lags. An empty ``factors`` stands for ones.
    """
    count, lags, (length, k) = len(rows), len(lag_matrices), real.shape
    series = np.empty((count, length, k))
    flat, given = series.reshape(count, length * k), real.reshape(length * k)
    weights = np.empty(k * k * lags)
    _oldest_first(lag_matrices, weights)
    # The draw is the innermost axis here, so that one vector holds a cell of eight draws.
    head = lags * k
    state = np.empty((head + _ROWS_AT_ONCE * k) * LANES)
    for first in range(0, count, LANES):
        done, lanes = 0, min(LANES, count - first)
        for run in range(len(runs)):
            start, top, size = runs[run, 0] * k, runs[run, 1], runs[run, 2]
            for lane in range(lanes):
                for cell in range(done, start + head):
                    flat[first + lane, cell] = given[cell]
            for cell in range(head * LANES):
                state[cell] = given[start + cell // LANES]
            for begin in range(0, size, _ROWS_AT_ONCE):
                span = min(_ROWS_AT_ONCE, size - begin)
                for lane in range(LANES):
                    draw = min(first + lane, count - 1)
                    for step in range(span):
                        t = np.uintp(top + begin + step)
                        row = np.uintp(rows[draw, t])
                        factor = factors[draw, t] if factors.size else 1.0
                        at = (head + step * k) * LANES + lane
                        for i in range(k):
                            state[np.uintp(at + i * LANES)] = drift[t, i] + factor * errors[row, i]
                for window in range(0, span * k * LANES, k * LANES):
                    now = window + head * LANES
                    accumulate(
                        state, now, LANES, weights, 0, head, 1, state, window, LANES, k, LANES, head
                    )
                for lane in range(lanes):
                    for cell in range(head, head + span * k):
                        value = state[np.uintp(cell * LANES + lane)]
                        flat[np.uintp(first + lane), np.uintp(start + begin * k + cell)] = value
                for cell in range(head * LANES):
                    state[cell] = state[np.uintp(cell + span * k * LANES)]
            done = start + head + size * k
        for lane in range(lanes):
            for cell in range(done, length * k):
                flat[first + lane, cell] = given[cell]
    return series


@kernel
def responses(lag_matrices: Array, impact: Array, horizon: int) -> Array:
    r"""Responses ``[n, horizon + 1, variable, shock]`` to the columns of each draw's ``impact``.

    .. math:: \Psi_0 = \text{impact}, \qquad \Psi_h = \sum_{j=1}^{\min(h, p)} A_j \Psi_{h-j}
    """
    count, lags, k, _ = lag_matrices.shape
    shocks = impact.shape[2]
    wide = padded(shocks)
    out = np.empty((count, horizon + 1, k, shocks))
    flat = out.reshape(count, (horizon + 1) * k, shocks)
    weights = np.empty(k * k * lags)
    path = np.empty((horizon + 1) * k * wide)
    for draw in range(count):
        _oldest_first(lag_matrices[draw], weights)
        for cell in range(len(path)):
            path[cell] = 0.0
        for i in range(k):
            for j in range(shocks):
                path[i * wide + j] = impact[draw, i, j]
        for h in range(1, horizon + 1):
            used = min(h, lags)
            skipped, window = (lags - used) * k, (h - used) * k * wide
            accumulate(
                path,
                h * k * wide,
                wide,
                weights,
                skipped,
                k * lags,
                1,
                path,
                window,
                wide,
                k,
                shocks,
                used * k,
            )
        for row in range((horizon + 1) * k):
            for j in range(shocks):
                flat[draw, row, j] = path[np.uintp(row * wide + j)]
    return out
