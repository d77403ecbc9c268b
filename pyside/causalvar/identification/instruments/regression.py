"""Pieces of least squares with robust variances, for first stages and local projections.

A score is one row's share of an estimate's error, so its variance is the sum of their squares.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.models.base.design_checks import SINGULAR

# The usual bound for a first-stage F (Staiger and Stock 1997).
WEAK_BELOW = 10.0


def basis_of(columns: Array) -> Array:
    """Orthonormal columns with the span of these and a constant, whatever their rank."""
    rows = len(columns)
    lengths = np.linalg.norm(columns, axis=0)
    columns = columns - columns.mean(axis=0)
    spread = np.linalg.norm(columns, axis=0)
    varies = spread > 1e-14 * lengths
    table = np.hstack([np.full((rows, 1), rows**-0.5), columns[:, varies] / spread[varies]])
    basis, factor, _ = linalg.qr(table, mode="economic", pivoting=True, check_finite=False)
    return basis[:, np.abs(factor.diagonal()) > SINGULAR]


def clock_of(sample: Sample) -> Array:
    """Each row's time. It rises throughout, and units lie too far apart for any lag to cross."""
    return sample.periods + sample.unit_of * 2 * (sample.periods.max() + 1)


def on_calendar(sample: Sample, rows: Array, scores: Array, *, by_date: bool) -> Array:
    """The scores of some rows, in a row for each period; ``by_date`` adds up a panel's units."""
    times = sample.periods if by_date else clock_of(sample)
    spread = np.zeros((times.max() + 1, *scores.shape[1:]))
    if by_date and sample.units:
        np.add.at(spread, times[rows], scores)
    else:
        spread[times[rows]] = scores
    return spread


def wald(estimate: Array, scores: Array) -> float:
    """The statistic that a vector is zero, given its scores; infinite if it is known exactly."""
    lengths = np.linalg.norm(scores, axis=0)
    if not lengths.all():
        return np.inf
    root = np.linalg.lstsq((scores / lengths).T, estimate / lengths)[0]
    return float(root @ root)


def first_stage(
    impulse: Array,
    instruments: Array,
    controls: int,
    spread: Callable[[Array], Array] | None = None,
) -> tuple[float, float]:
    """The classic and the robust Wald statistic of instruments, residualized on the controls.

    The robust one is HC1, unless ``spread`` makes other rows of the scores.
    """
    rows, basis = len(impulse), np.linalg.qr(instruments)[0]
    effects, freedom = basis.T @ impulse, rows - controls - basis.shape[1]
    resid = impulse - basis @ effects
    scores = basis * resid[:, None]
    robust = wald(effects, spread(scores) if spread else scores * np.sqrt(rows / freedom))
    return wald(effects, np.eye(len(effects)) * np.sqrt(resid @ resid / freedom)), robust
