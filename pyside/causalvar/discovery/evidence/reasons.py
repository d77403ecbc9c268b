"""What a sure arrow rests on, and the near identities that have no direction."""

from typing import NamedTuple

import numpy as np

from causalvar.core.errors import abridged, listed
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.discovery.evidence.coordinates import coordinates_of, standard_factor
from causalvar.discovery.evidence.sparse import equations, grids_of
from causalvar.discovery.orders.best_order import masks_of
from causalvar.models.base.design import Design, lag_label

NOTHING_HIDDEN = (
    "An arrow assumes that nothing is hidden or mismeasured: a good measure of a hidden cause "
    "looks like the cause of a noisy one."
)
# A variable is nearly an identity when others leave less than this share of its residual variance.
_LEFT_BY_IDENTITY = 0.05
# A variable belongs to one if, without it, the share that is left grows by this factor.
_NEEDED = 1.25


class Zeros(NamedTuple):
    """The regressors that one end of an arrow has in its equation, and the other lacks."""

    not_in_effect: list[str]
    not_in_cause: list[str]


def zeros_of(design: Design, parents: Array, arrows: list[tuple[str, str]]) -> list[Zeros]:
    """The zeros that direct each arrow: to reverse it, both equations would need all of them.

    The equations are weighed in levels, given their ``parents[cause, effect]``.
    """
    factor, nobs = standard_factor(design)
    (grid,) = grids_of(coordinates_of(factor, design.k, nobs)[0])
    earlier = masks_of(parents)
    chances = equations(grid, grid.present.mean(axis=0)[None], np.arange(design.k), earlier)[1]
    chances[:, -design.k :] *= parents.T
    lags = [*range(1, design.lags + 1), 0]
    labels = [lag_label(name, lag) for lag in lags for name in design.names]

    def only(has: str, lacks: str) -> list[str]:
        inside, outside = (chances[design.names.index(name)] for name in (has, lacks))
        columns = np.flatnonzero((inside > 0.5) & (outside < 0.5))
        return [labels[j] for j in columns if labels[j] != lag_label(lacks, 0)]

    return [Zeros(only(cause, effect), only(effect, cause)) for cause, effect in arrows]


def reason_text(cause: str, effect: str, zeros: Zeros) -> str:
    """An arrow's zeros as claims that can be disputed."""
    claims = []
    if zeros.not_in_effect:
        regressors = abridged(zeros.not_in_effect, "regressor")
        claims.append(f"{regressors} can move {effect} only through {cause}")
    if zeros.not_in_cause:
        regressors = abridged(zeros.not_in_cause, "regressor")
        claims.append(f"{regressors} can move {effect} but not {cause}")
    if not claims:
        return f"{cause} -> {effect} rests on no one zero, but on many small coefficients."
    return f"{cause} -> {effect} rests on finding that {', and that '.join(claims)}."


def identity_notes(design: Design) -> list[str]:
    """A note for each group of variables whose residuals nearly add up."""
    residuals = standard_factor(design)[0][-design.k :, -design.k :]
    correlations = residuals.T @ residuals / design.divisor

    def left(of: int, given: list[int]) -> float:
        return float(1 / np.linalg.inv(correlations[np.ix_([of, *given], [of, *given])])[0, 0])

    notes: list[str] = []
    named: set[int] = set()
    shares = 1 / np.diag(np.linalg.inv(correlations))
    for total in np.argsort(shares.round(12), kind="stable").tolist():
        if total in named or shares[total] > _LEFT_BY_IDENTITY:
            continue
        parts = [each for each in range(design.k) if each != total]
        while True:
            without = {each: left(total, [j for j in parts if j != each]) for each in parts}
            idle = min(without, key=without.__getitem__)
            if without[idle] > _NEEDED * shares[total]:
                break
            parts.remove(idle)
        named |= {total, *parts}
        names = [design.names[each] for each in sorted([total, *parts])]
        text = (
            f"There is a near identity among {listed(names)}. The others explain "
            f"{1 - left(total, parts):.1%} of the surprise in '{design.names[total]}'. An identity "
            "has no direction that data can show: leave one of them out, or order them with tiers."
        )
        notes.append(Note(text, "near_identity"))
    return notes
