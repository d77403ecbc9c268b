"""Quantiles of a mixture of normal distributions, one for each draw of the parameters.

They need far fewer draws than quantiles of simulated paths would.
"""

import numpy as np
from scipy import special

from causalvar.core.types import Array

_TOLERANCE, _MOST_STEPS = 1e-9, 200


def mixture_quantile(means: Array, deviations: Array, weights: Array, share: float) -> Array:
    """The quantile in each cell of ``[draw, ...]``, by Newton's method inside a bracket."""
    shape = means.shape[1:]
    means, deviations = (each.reshape(len(weights), -1) for each in (means, deviations))
    own = means + special.ndtri(share) * deviations
    low, high, point = own.min(axis=0), own.max(axis=0), np.median(own, axis=0)
    active = np.flatnonzero(high > low)
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        x, spread = point[active], np.maximum(deviations[:, active], 1e-300)
        with np.errstate(all="ignore"):
            z = (x - means[:, active]) / spread
            excess = weights @ special.ndtr(z) - share
            newton = x - excess * np.sqrt(2 * np.pi) / (weights @ (np.exp(-z * z / 2) / spread))
        low[active], high[active] = np.where(excess < 0, [x, high[active]], [low[active], x])
        inside = (low[active] < newton) & (newton < high[active])
        moved = np.where(inside, newton, (low[active] + high[active]) / 2)
        going = (np.abs(excess) > _TOLERANCE * min(share, 1 - share)) & (moved != x)
        active = active[going]
        point[active] = moved[going]
    return point.reshape(shape)
