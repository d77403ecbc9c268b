"""Timing, peak memory, and the machine's arithmetic peak."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np


def seconds(work: Callable[[], Any], budget: float = 1.0) -> float:
    """The median time of a call, after one that warms the caches, over about ``budget`` seconds."""
    work()
    times: list[float] = []
    while not times or (sum(times) < budget and len(times) < 500):
        times.append(once(work))
    return float(np.median(times))


def ratio(top: Callable[[], Any], bottom: Callable[[], Any], rounds: int) -> float:
    """The median ratio of two calls' times. They take turns, as a shared machine's speed drifts."""
    top(), bottom()
    return float(np.median([once(top) / once(bottom) for _ in range(rounds)]))


def once(work: Callable[[], Any], clock: Callable[[], float] = time.perf_counter) -> float:
    """The time of one call."""
    start = clock()
    work()
    return clock() - start


def megabytes(work: Callable[[], Any]) -> float:
    """The most memory that a call holds at once, beyond what was held before it."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def arithmetic_peak() -> float:
    """Floating-point operations a second in a large matrix product by BLAS."""
    matrix = np.random.default_rng(0).random((1500, 1500))
    return 2 * len(matrix) ** 3 / seconds(lambda: matrix @ matrix)


def draw_operations(k: int, lags: int, nobs: int, horizon: int) -> float:
    """The operations that a draw needs: its series, cross-products, solution and responses.

    The stability check, the quantiles and all padding are left out, so the share is understated.
    """
    m = k * lags + 1
    series, moments = nobs * k * k * lags, nobs * (k + 1) * k * (lags + 1)
    solution, responses = (m + k) ** 3 / 6 + m * m * k / 2, horizon * k**3 * lags
    return 2 * (series + moments + solution + responses)
