"""The statistics of the six misspecification tests of one regression."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.sweep import standardise, sweep

_LAGS = 4
# The fewest degrees of freedom with which a test is made.
_FEWEST, _FEWEST_FOR_SQUARES = 5, 10


@kernel
def _regress(block: Array) -> tuple[Array, float, int]:
    """The last row on the others: the coefficients, the sum of squares left, and the rank."""
    swept, scale = standardise(np.dot(block, block.T), np.intp(-1))
    last, rank = len(block) - 1, 0
    for j in range(last):
        rank += sweep(swept, j)
    slopes = np.zeros(last)
    if scale[last] == np.inf:
        return slopes, 0.0, rank
    for j in range(last):
        if swept[j, j] < -0.5:
            slopes[j] = swept[j, last] * scale[last] / scale[j]
    return slopes, max(swept[last, last], 0.0) * scale[last] ** 2, rank


@kernel
def _f_test(block: Array, total: float, used: int | np.intp, fewest: np.intp, out: Array) -> None:
    """Test the fall from ``total``, a sum of squares that took ``used`` regressors."""
    _, left, rank = _regress(block)
    if block.shape[1] - rank >= fewest and rank > used and total > 0:
        out[0], out[1], out[2] = (
            (block.shape[1] - rank) / 2,
            (rank - used) / 2,
            min(left / total, 1),
        )


@kernel
def _centre(row: Array) -> float:
    """Take out the mean, and return the sum of squares."""
    mean = total = 0.0
    for t in range(len(row)):
        mean += row[t]
    mean /= len(row)
    for t in range(len(row)):
        row[t] -= mean
        total += row[t] * row[t]
    return total


@kernel
def _test_squares(block: Array, fewest: np.intp, out: Array) -> None:
    """Test whether more than a constant, which fills the first row, explains the last."""
    for t in range(block.shape[1]):
        block[0, t] = 1.0
    _f_test(block, _centre(block[len(block) - 1]), np.intp(1), fewest, out)


@kernel
def examine(block: Array, regressors: Array, tests: Array, age: Array, by_time: Array) -> Array:
    """Diagnose the regression of the last row of ``block`` on the others.

    The tests are two of Chow's, normality, autocorrelation, ARCH, and heteroskedasticity in
    ``regressors`` and their squares. Each row of the answer holds the arguments ``a, b, x`` of
    the incomplete beta function that is its p-value, or NaN if the test is not made.

    ``age`` counts the rows before each in its run, and ``by_time`` lists the rows by date.
    """
    count, nobs = len(regressors), block.shape[1]
    out, resid = np.full((6, 3), np.nan), np.empty(nobs)
    slopes, _, rank = _regress(block)
    for t in range(nobs):
        resid[t] = block[count, t]
    for j in range(count):
        for t in range(nobs):
            resid[t] -= slopes[j] * block[j, t]
    total = 0.0
    for t in range(nobs):
        total += resid[t] * resid[t]
    for test in range(2):
        rows = nobs - nobs // 10 if test else nobs // 2
        if tests[test] and rows >= _FEWEST:
            work = np.empty((count + 1, rows))
            for j in range(count + 1):
                for t in range(rows):
                    work[j, t] = block[j, by_time[t]] if j < count else resid[by_time[t]]
            # The forecast test is that of one dummy for each later row.
            _f_test(work, total, rank - (nobs - rows), np.intp(_FEWEST), out[test])
    if tests[3]:
        work = np.zeros((count + _LAGS + 1, nobs))
        for j in range(count):
            for t in range(nobs):
                work[j, t] = block[j, t]
        for lag in range(_LAGS + 1):
            for t in range(lag, nobs):
                if age[t] >= lag:
                    work[count + _LAGS - lag, t] = resid[t - lag]
        _f_test(work, total, rank, np.intp(_FEWEST), out[3])
    late, usable = np.empty(nobs, np.intp), 0
    for t in range(nobs):
        late[usable] = t
        usable += age[t] >= _LAGS
    if tests[4] and usable:
        work = np.empty((_LAGS + 2, usable))
        for j in range(_LAGS + 1):
            for t in range(usable):
                work[j + 1, t] = resid[late[t] - _LAGS + j] ** 2
        _test_squares(work, np.intp(_FEWEST), out[4])
    if tests[5]:
        work = np.empty((2 * count + 2, nobs))
        for j in range(count):
            for t in range(nobs):
                work[1 + j, t] = regressors[j, t]
            _centre(work[1 + j])
            for t in range(nobs):
                work[1 + count + j, t] = work[1 + j, t] ** 2
        for t in range(nobs):
            work[2 * count + 1, t] = resid[t] ** 2
        _test_squares(work, np.intp(_FEWEST_FOR_SQUARES), out[5])
    if tests[2]:
        deviation, skewness, kurtosis = np.sqrt(_centre(resid) / nobs), 0.0, 0.0
        for t in range(nobs):
            standard = resid[t] / deviation
            skewness += standard * standard * standard / nobs
            kurtosis += standard * standard * standard * standard / nobs
        # Jarque and Bera's statistic is chi-square(2), and Beta(1, 1) hands its p-value back.
        statistic = nobs * (skewness * skewness / 6 + (kurtosis - 3) ** 2 / 24)
        out[2, 0], out[2, 1], out[2, 2] = 1.0, 1.0, np.exp(-statistic / 2)
    return out
