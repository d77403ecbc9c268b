"""The bands of local projections: pointwise, joint over the horizons, or Anderson-Rubin sets."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from causalvar.core import seeds
from causalvar.core.types import Array
from causalvar.identification.instruments.anderson_rubin import Ratio, ratio_of
from causalvar.models.base.hac import bartlett_sums
from causalvar.projections.regressions import Projection, Regressions
from causalvar.resampling.intervals import Bands

# These many fixed points give a joint band's critical value to about 0.01.
_POINTS, _POINTS_AT_ONCE = 40_000, 2_000


def ratios(regressions: Regressions, fits: Sequence[Projection]) -> Ratio:
    """The estimates ``[horizon, response, 1]``, with their variances."""
    each = []
    for horizon, fit in enumerate(fits):
        rows = regressions.summed(fit.rows, np.column_stack([fit.scores, fit.denominator]), horizon)
        each.append(ratio_of(fit.point, rows[:, :-1], rows[:, -1]))
    return Ratio(*(np.array(part)[..., None] for part in zip(*each, strict=True)))


def normal_bands(point: Array, stderr: Array, multiples: dict[float, Array]) -> Bands:
    """The estimate, less and plus each level's multiple of its standard error."""
    return {level: (point - by * stderr, point + by * stderr) for level, by in multiples.items()}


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
