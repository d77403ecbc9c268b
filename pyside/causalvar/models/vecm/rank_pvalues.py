"""The limit distributions of Johansen's statistics, as gamma distributions with a shift."""

import numpy as np
from scipy import special

from causalvar.core.types import Array

SIMULATED = 12
# Beyond the table, a moment is a combination of these powers of the number of common trends n.
POWERS: dict[str, tuple[tuple[float, ...], ...]] = {
    "trace": ((2, 1, 0), (2, 1, 0), (-1, -2)),
    "max_eigen": ((1, 1 / 3, 0), (2 / 3, 0), (0, -2 / 3)),
}


def limit_moments(test: str, case: str, trends: int) -> tuple[float, ...]:
    """The mean, variance and skewness of a statistic's limit, with this many common trends."""
    # The script that writes the table imports this module.
    from causalvar.models.vecm.rank_moments import CURVES, MOMENTS

    if trends <= SIMULATED:
        return tuple(row[trends - 1] for row in MOMENTS[test, case])
    return tuple(
        float(np.dot(weights, float(trends) ** np.array(powers)))
        for weights, powers in zip(CURVES[test, case], POWERS[test], strict=True)
    )


def _limits(test: str, case: str, k: int) -> tuple[Array, Array, Array]:
    """By rank, the limiting distribution's mean, and the shape and rate of its gamma fit."""
    moments = [limit_moments(test, case, trends) for trends in range(k, 0, -1)]
    mean, variance, skewness = np.transpose(moments)
    shape = 4 / skewness**2
    return mean, shape, np.sqrt(shape / variance)


def rank_pvalues(statistics: Array, test: str, case: str) -> Array:
    """The p-values of ``trace`` or ``max_eigen`` statistics, from rank 0 up to K - 1."""
    mean, shape, rate = _limits(test, case, len(statistics))
    return special.gammaincc(shape, np.maximum(shape + (statistics - mean) * rate, 0.0))


def critical_values(levels: Array, test: str, case: str, k: int) -> Array:
    """``[level, rank]``: the statistics that have these p-values."""
    mean, shape, rate = _limits(test, case, k)
    return mean + (special.gammainccinv(shape, levels[:, None]) - shape) / rate
