"""Inputs that many tests share."""

import numpy as np
import pandas as pd

LAGS = np.array(
    [
        [[0.5, 0.1, -0.2], [0.2, 0.4, 0.0], [0.1, 0.2, 0.5]],
        [[0.15, 0.0, 0.1], [0.0, -0.2, 0.1], [0.0, 0.1, 0.1]],
    ]
)
IMPACT = np.array([[1.0, 0.0, 0.0], [0.4, 0.8, 0.0], [0.3, 0.3, 0.6]])


def simulated(lag_matrices=LAGS, impact=IMPACT, *, rows=120, seed=0, names=None, mean=1.0):
    """A quarterly sample from a Gaussian VAR, made without the code under test."""
    lags, k, _ = np.shape(lag_matrices)
    values = np.random.default_rng(seed).standard_normal((rows + 100, k)) @ np.transpose(impact)
    for t in range(lags, len(values)):
        values[t] += sum(lag_matrices[j] @ values[t - 1 - j] for j in range(lags))
    names = names or (["output", "prices", "rate"] if k == 3 else [f"y{i + 1}" for i in range(k)])
    dates = pd.period_range("1990Q1", periods=rows, freq="Q")
    return pd.DataFrame(values[100:] + mean, dates, names)


def assert_close(actual, expected, tolerance=1e-8):
    """Each difference is within the tolerance, on the scale of its own row and column.

    That scale is the smallest of the largest entries along each axis, so a table in mixed units is
    checked in each. A row that is zero but for rounding is judged on a millionth of the whole.
    """
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    sizes = np.abs(expected)
    scale = np.full(sizes.shape, sizes.max(initial=0))
    for axis in range(sizes.ndim):
        others = tuple(other for other in range(sizes.ndim) if other != axis)
        if others and sizes.size > sizes.shape[axis]:
            scale = np.minimum(scale, sizes.max(axis=others, keepdims=True))
    allowed = tolerance * np.maximum(scale, 1e-6 * sizes.max(initial=0))
    wrong = ~(np.abs(actual - expected) <= allowed)
    assert not wrong.any(), f"{actual[wrong][:5]} should be {expected[wrong][:5]}"
