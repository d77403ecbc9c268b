"""Confidence sets for a ratio whose denominator may be near zero."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.core.errors import counted
from causalvar.core.types import Array
from causalvar.resampling.intervals import Bands


class Ratio(NamedTuple):
    """Estimates of N / D, and the variances and covariance of N - ratio * D and of D, over D².

    Measured from the estimate, the set's equation loses no digits. ``own`` is the variance of the
    delta method, and one over ``below`` is the Wald statistic that D is zero.
    """

    point: Array
    own: Array
    across: Array
    below: Array


def ratio_of(point: Array, top: Array, bottom: Array) -> Ratio:
    """From the scores ``[row, ...]`` of (N - point * D) / D and those ``[row]`` of log D."""
    below = np.full(point.shape, bottom @ bottom)
    return Ratio(point, np.square(top).sum(axis=0), np.tensordot(bottom, top, 1), below)


def confidence_sets(ratio: Ratio, levels: Sequence[float]) -> tuple[Bands, Bands | None]:
    """Every value that a test of N = value * D accepts (Anderson and Rubin 1949).

    Returns the ends of the sets, and the stretch that each leaves out if any is two rays.
    """
    bands, gaps = {}, {}
    for level in levels:
        critical = special.chdtri(1, 1 - level)
        # The distance d from the estimate is accepted if a d² + 2 b d - c <= 0.
        a, b, c = 1 - critical * ratio.below, critical * ratio.across, critical * ratio.own
        with np.errstate(invalid="ignore", divide="ignore"):
            far = -(b + np.copysign(np.sqrt(b * b + a * c), b))
            roots = ratio.point + np.sort([far / a, -c / far], axis=0)
        # A response that is fixed by construction has no variance.
        fixed, bounded = ratio.own == 0, a > 0
        lower, upper = (
            np.where(fixed, ratio.point, np.where(bounded, root, side * np.inf))
            for root, side in zip(roots, (-1, 1), strict=True)
        )
        start, end = np.where(fixed | bounded, np.nan, roots)
        bands[level], gaps[level] = (lower, upper), (start, end)
    return bands, gaps if any(np.isfinite(start).any() for start, _ in gaps.values()) else None


def unbounded_notes(bands: Bands, gaps: Bands | None, statistic: float) -> list[str]:
    """What to say of the sets with infinite ends, given the instrument's least Wald statistic."""
    notes = []
    for level, (lower, _) in bands.items():
        if not (count := int(np.isinf(lower).sum())):
            continue
        rays = int(np.isfinite(gaps[level][0]).sum()) if gaps else 0
        shapes = (
            f"In {rays:,} of them the set is two rays, and gaps has the stretch that it rules out."
            if rays
            else "Each is the whole line."
        )
        notes.append(
            f"The {100 * level:g}% Anderson-Rubin sets are unbounded in {counted(count, 'cell')}: "
            f"the instrument's Wald statistic, {statistic:.2f}, is under the critical value "
            f"{special.chdtri(1, 1 - level):.2f}, so it may be irrelevant. {shapes}"
        )
    return notes
