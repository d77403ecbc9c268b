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
    """The largest difference, over the largest expected entry, is within the tolerance."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    np.testing.assert_allclose(
        actual, expected, rtol=0, atol=tolerance * np.abs(expected).max(initial=0), equal_nan=False
    )
