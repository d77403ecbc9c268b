"""The moving-average form of a VAR."""

import numpy as np

from causalvar.core.types import Array


def ma_matrices(lag_matrices: Array, impact: Array, horizon: int) -> Array:
    """Responses ``[n, horizon + 1, variable, shock]`` of n models (Krolzig, 3 and 4)."""
    from causalvar.kernels.series import responses

    return responses(
        np.require(lag_matrices, float, ("C", "W")), np.require(impact, float, ("C", "W")), horizon
    )


def run_forward(lag_matrices: Array, start: Array, inputs: Array) -> Array:
    """The rows ``[n, T, K]`` after the p rows of ``start``, with ``inputs[n, t]`` added at t."""
    from causalvar.kernels.series import rebuild

    count, nobs, k = inputs.shape
    errors = np.require(inputs, float, ("C", "W")).reshape(count * nobs, k)
    rows = np.arange(count * nobs).reshape(count, nobs)
    lag_matrices, start = (np.require(each, float, ("C", "W")) for each in (lag_matrices, start))
    series = rebuild(lag_matrices, start, np.zeros((nobs, k)), errors, rows, np.empty((0, 0)))
    return series[:, len(start) :]
