"""The bands of local projections: pointwise, joint over the horizons, or Anderson-Rubin sets."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from causalvar.core import seeds
from causalvar.core.types import Array
from causalvar.identification.instruments.anderson_rubin import Ratio, confidence_sets
from causalvar.models.base.hac import bartlett_sums
from causalvar.projections.regressions import Projection, Regressions
from causalvar.resampling.intervals import Bands

# These many fixed points give a joint band's critical value to about 0.01.
_POINTS, _POINTS_AT_ONCE = 40_000, 2_000


def ratio_at(regressions: Regressions, fit: Projection, horizon: int) -> Ratio:
    """One horizon's estimates, with their variances."""
    top, bottom = (
        regressions.summed(fit.rows, s, horizon).T for s in (fit.scores, fit.denominator)
    )
    return Ratio(fit.point, np.vecdot(top, top), np.vecdot(top, bottom), np.vecdot(bottom, bottom))


def ratios(regressions: Regressions, fits: Sequence[Projection]) -> Ratio:
    """The estimates ``[horizon, response, 1]``, with their variances."""
    each = [ratio_at(regressions, fit, horizon) for horizon, fit in enumerate(fits)]
    return Ratio(*(np.array(part)[..., None] for part in zip(*each, strict=True)))


def wald_bands(
    regressions: Regressions,
    fits: Sequence[Projection],
    ratio: Ratio,
    levels: Sequence[float],
    interval: str,
) -> Bands:
    """The estimate, less and plus each level's multiple of its standard error."""
    point, stderr, multiples = ratio.point, np.sqrt(ratio.own), pointwise_multiples(levels)
    if interval == "joint":
        multiples = joint_multiples(regressions, fits, levels)
    return {level: (point - by * stderr, point + by * stderr) for level, by in multiples.items()}


def difference_sets(first: Ratio, second: Ratio, levels: Sequence[float]) -> Bands:
    """All differences between two Anderson-Rubin sets that each miss half as often."""
    wider = [(1 + level) / 2 for level in levels]
    ours, theirs = (confidence_sets(ratio, wider)[0] for ratio in (first, second))
    return {
        level: (ours[own][0] - theirs[own][1], ours[own][1] - theirs[own][0])
        for level, own in zip(levels, wider, strict=True)
    }


def pointwise_multiples(levels: Sequence[float]) -> dict[float, Array]:
    """The normal distribution's critical values."""
    return {level: special.ndtri((1 + level) / 2) for level in levels}


def joint_multiples(
    regressions: Regressions, fits: Sequence[Projection], levels: Sequence[float]
) -> dict[float, Array]:
    """``[response, 1]``: quantiles of the largest t-ratio (Montiel Olea and Plagborg-Møller 2019).

    The correlations across horizons all use the last one's bandwidth, so that they fit together.
    """
    last, quantiles = len(fits) - 1, []
    for response in range(len(fits[0].point)):
        spread = [regressions.on_calendar(fit.rows, fit.scores[:, response]) for fit in fits]
        scores = bartlett_sums(np.transpose(spread), regressions.bandwidth(last))
        lengths = np.linalg.norm(scores, axis=0)
        scores = scores / np.where(lengths > 0, lengths, 1.0)
        quantiles.append(np.quantile(_largest_ratios(np.linalg.qr(scores, "r")), levels))
    return {
        level: np.maximum(found, least)[:, None]
        for (level, least), found in zip(
            pointwise_multiples(levels).items(), np.transpose(quantiles), strict=True
        )
    }


def _largest_ratios(root: Array) -> Array:
    """A numerical integral and no experiment, so the points are always the same."""
    generator, shape = seeds.generator(0), (_POINTS_AT_ONCE, len(root))
    # The factor's signs would otherwise depend on the units.
    root = root * np.where(root.diagonal() < 0, -1.0, 1.0)[:, None]
    runs = range(_POINTS // _POINTS_AT_ONCE)
    return np.concatenate(
        [np.abs(generator.standard_normal(shape) @ root).max(axis=1) for _ in runs]
    )
