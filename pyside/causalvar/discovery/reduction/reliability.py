"""How far a retained regressor can be relied on: its significance in parts of the sample."""

from collections.abc import Iterable, Mapping

import numpy as np

from causalvar.core.types import Array

# What a score loses for insignificance in the whole sample, and in each overlapping part.
_WHOLE_COST, _PART_COST, _PART_SHARE = 0.4, 0.3, 0.75


def overlapping_parts(nobs: int) -> tuple[slice, slice]:
    """The first and the last three quarters of the rows."""
    count = int(_PART_SHARE * nobs)
    return slice(0, count), slice(nobs - count, nobs)


def reliability_scores(
    free: Array, whole: Array, parts: Iterable[Array], levels: Mapping[str, float]
) -> Array:
    """From 0 to 1, given the p-values in the whole sample and in its `overlapping_parts`."""
    score = 1 - _WHOLE_COST * (whole > levels["t"])
    for pvalues in parts:
        score -= _PART_COST * ~(pvalues <= levels["subsample"])
    return np.abs(score.round(1)) * free
