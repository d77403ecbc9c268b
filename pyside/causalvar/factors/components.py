"""Principal components: how many, how to fill holes by them, and how to purge them."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from causalvar.core.types import Array

# McCracken and Ng's rules: the most factors tried, the distance of an outlier, and when EM stops.
MOST_FACTORS, OUTLYING_RANGES, _CONVERGED = 8, 10, 1e-6
_MOST_ITERATIONS = 500


def standardised(values: Array) -> Array:
    """Columns with mean 0 and variance 1."""
    centred = values - values.mean(axis=0)
    return centred / np.sqrt(np.square(centred).mean(axis=0))


def principal_axes(standard: Array, count: int) -> tuple[Array, Array]:
    """The largest eigenvalues of the correlation matrix, and their vectors, largest first."""
    rows, width = standard.shape
    top = (width - count, width - 1)
    values, vectors = linalg.eigh(standard.T @ standard / rows, subset_by_index=top)
    return values[::-1], vectors[:, ::-1]


def components(values: Array, count: int) -> Array:
    """``[row, count]``, each of variance 1 and signed to raise the series that loads most on it."""
    standard = standardised(values)
    variances, vectors = principal_axes(standard, count)
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), range(count)])
    return standard @ (vectors * signs / np.sqrt(variances))


def bai_ng(variances: Array, rows: int, width: int) -> int:
    """The number of factors, from 1, that minimises Bai and Ng's IC_p2, given the eigenvalues."""
    # Beyond the true rank of a panel without noise, only rounding is left.
    left = np.maximum(1 - variances.cumsum() / width, 1e-12)
    penalty = (rows + width) / (rows * width) * np.log(min(rows, width))
    return 1 + int((np.log(left) + penalty * np.arange(1, len(left) + 1)).argmin())


def most_factors(rows: int, width: int) -> int:
    """How many the criterion tries. Near the number of series it always wants more."""
    return max(1, min(MOST_FACTORS, min(rows, width) // 2))


def outlying(values: Array) -> Array:
    """Which cells lie over ten interquartile ranges from their column's median."""
    low, median, high = np.nanquantile(values, [0.25, 0.5, 0.75], axis=0)
    return (np.abs(values - median) > OUTLYING_RANGES * (high - low)) & (high > low)


class Filled(NamedTuple):
    """A panel without holes, its number of factors, and whether the EM algorithm converged."""

    values: Array
    factors: int
    converged: bool


def filled_by_em(values: Array, count: int | None) -> Filled:
    """Put the common component in the holes until it settles; ``count`` may be left to IC_p2."""
    holes, tried = np.isnan(values), count or most_factors(*values.shape)
    filled, before = np.where(holes, np.nanmean(values, axis=0), values), np.zeros(values.shape)
    for _ in range(_MOST_ITERATIONS):
        standard = standardised(filled)
        variances, vectors = principal_axes(standard, tried)
        kept = vectors[:, : count or bai_ng(variances, *values.shape)]
        common = standard @ kept @ kept.T
        change = np.square(common - before).sum() / np.square(common).sum()
        if not holes.any() or change < _CONVERGED:
            return Filled(filled, kept.shape[1], True)
        filled = np.where(holes, filled.mean(axis=0) + filled.std(axis=0) * common, values)
        before = common
    return Filled(filled, kept.shape[1], False)


def with_constant(*blocks: Array) -> Array:
    """A column of ones, and then these."""
    return np.column_stack([np.ones(len(blocks[0])), *blocks])


def regression(regressors: Array, targets: Array) -> Array:
    """The constant and the slopes, ``[1 + regressor, target]``, whatever the units."""
    means, scale = regressors.mean(axis=0), regressors.std(axis=0)
    centre = targets.mean(axis=0)
    slopes = np.linalg.lstsq((regressors - means) / scale, targets - centre)[0] / scale[:, None]
    return np.vstack([centre - means @ slopes, slopes])


def factors_of(panel: Array, observed: Array, count: int, slow: Array | None) -> Array:
    """The components, less their same-period response to the observed variables.

    That response is found by holding the components of the ``slow`` columns fixed, as Bernanke,
    Boivin and Eliasz (2005) do.
    """
    factors = components(panel, count)
    if slow is None:
        return factors
    slopes = regression(np.hstack([components(panel[:, slow], count), observed]), factors)
    return factors - (observed - observed.mean(axis=0)) @ slopes[1 + count :]
