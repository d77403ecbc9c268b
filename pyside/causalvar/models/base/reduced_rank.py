"""Johansen's reduced-rank regression, from the sufficient statistics of a VAR in levels.

The VAR's columns are recombined as W = [short-run regressors, lagged levels, differences]. A
*factor* is a square matrix with the cross-products of the last two groups once the first is taken
out of them, and with zeros below its first block of columns. Factors come in stacks.
"""

from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.data.sample import TRENDS
from causalvar.models.base.design import Design, triangular_factor
from causalvar.models.base.error_correction import CASES, free_terms


class Recombination(NamedTuple):
    """``(Z - shift) @ matrix`` is W less this ``shift``; W has ``short`` short-run columns."""

    matrix: Array
    shift: Array
    short: int


def recombination(design: Design, case: str, shift: Array) -> Recombination:
    """The map from the shifted columns of a VAR in levels to those of W."""
    k, m, lagged = design.k, design.m, design.k * design.lags
    restricted, z = CASES[case][1], np.eye(m + k)
    short = np.hstack(
        [z[:, : lagged - k] - z[:, k:lagged], z[:, lagged + free_terms(design.sample, case)]]
    )
    term = [lagged + design.sample.term_labels.index(restricted)] if restricted else []
    matrix = np.hstack([short, z[:, :k], z[:, term], z[:, m:] - z[:, :k]])
    moved = shift @ matrix
    if restricted == "trend":
        moved[m - 1] -= 1.0
    elif restricted == "const":
        # No free constant absorbs a shift, so only the levels, beside their constant, keep theirs.
        outside = np.r_[: short.shape[1], m : m + k]
        matrix[design.const, outside] += moved[outside]
        moved[outside] = 0.0
    return Recombination(matrix, moved, short.shape[1])


def short_run_kept(design: Design, case: str, free: Array) -> Array:
    """The short-run columns of the smallest VECM that nests a VAR with these regressors.

    The difference at lag i carries the sum of the levels' coefficients beyond lag i, so it goes
    only if all of those have gone. The constant and the trend of the case always stay.
    """
    # The VAR has the same regressors in every equation.
    k, lags, used, stack = design.k, design.lags, free[..., 0], free.shape[:-2]
    later = used[..., k : k * lags].reshape(*stack, lags - 1, k)
    differences = np.flip(np.logical_or.accumulate(np.flip(later, -2), axis=-2), -2)
    terms = free_terms(design.sample, case)
    kept_terms = used[..., k * lags + terms] | (terms < len(TRENDS[design.sample.trend]))
    return np.concatenate([differences.reshape(*stack, k * (lags - 1)), kept_terms], axis=-1)


def concentrated_factor(design: Design, case: str, kept: Array) -> Array:
    """The factor of one sample, by QR, given the short-run columns that are ``kept``."""
    matrix, shift, short = recombination(design, case, design.shift)
    columns = np.r_[np.flatnonzero(kept), short : len(shift)]
    whole = triangular_factor((design.factor * design.scale) @ matrix[:, columns])
    factor = whole[kept.sum() :, kept.sum() :]
    return unshifted(factor * np.sign(np.diag(factor))[:, None], case, shift[short:], design.k)


def unshifted(factor: Array, case: str, shift: Array, k: int) -> Array:
    """A factor for the levels themselves, where a restricted constant makes that matter."""
    return factor + factor[..., k, None] * shift if case == "restricted_const" else factor


def whitened_effects(factor: Array, k: int) -> Array:
    """The unrestricted long-run matrix, between orthonormal levels and orthonormal errors."""
    return factor[..., :-k, -k:] @ np.linalg.inv(factor[..., -k:, -k:])


def odds(factor: Array, k: int) -> Array:
    """Each squared canonical correlation over one less itself, largest first."""
    return np.linalg.svd(whitened_effects(factor, k), compute_uv=False) ** 2


def reduced_rank(factor: Array, k: int, rank: int) -> tuple[Array, Array]:
    """``alpha`` and ``beta`` at the maximum, with orthonormal relations (Johansen 1995)."""
    effects = whitened_effects(factor, k)
    directions = np.linalg.eigh(effects @ effects.mT)[1][..., ::-1][..., :rank]
    beta = np.linalg.solve(factor[..., :-k, :-k], directions)
    return factor[..., :-k, -k:].mT @ directions, beta


def error_cross(factor: Array, alpha: Array, beta: Array) -> Array:
    """The cross-product of the residuals that these relations and adjustments leave."""
    k = alpha.shape[-2]
    errors = factor[..., -k:] - factor[..., :-k] @ beta @ alpha.mT
    return errors.mT @ errors
