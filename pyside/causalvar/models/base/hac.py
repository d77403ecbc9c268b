"""Newey and West's covariance of scores that are correlated over time."""

import numpy as np

from causalvar.core.types import Array


def bartlett_sums(scores: Array, lags: int) -> Array:
    """Moving sums of the scores, whose cross-product is the Newey-West covariance.

    Bartlett's kernel weighs the autocovariance at lag j by 1 - j / (lags + 1). That is the share
    of the windows of ``lags + 1`` rows that two rows j apart have in common.
    """
    if not lags:
        return scores
    margin = np.zeros((lags, *scores.shape[1:]))
    total = np.concatenate([margin[:1], margin, scores, margin]).cumsum(axis=0)
    return (total[lags + 1 :] - total[: -lags - 1]) / np.sqrt(lags + 1)
