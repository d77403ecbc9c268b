"""Fixed and free cells of A, B and the long-run effects, and the matrices that obey them.

All work is done on variables divided by their errors' standard deviations, with each equation
divided by the size of its fixed cells, so that nothing depends on units.
"""

import dataclasses
from functools import cached_property
from typing import NamedTuple

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.identification.recursive import causal_order
from causalvar.models.base.stacks import inverses, solutions


class Space(NamedTuple):
    """For each draw, the matrices [A, B] that obey a pattern.

    They are ``origin[n, K, 2K]`` with any multiple of ``directions[n, :, p]`` added to the column
    ``targets[p]``. The directions of one column are orthonormal, and ``targets`` is sorted.
    """

    origin: Array
    directions: Array
    targets: Array

    def moves(self, amounts: Array) -> Array:
        """The change in [A, B] that parameters ``[n, P]`` make."""
        into = np.eye(self.origin.shape[2])[self.targets]
        return (self.directions * amounts[:, None, :]) @ into

    def nearest(self, cells: Array) -> Array:
        """The matrices of the space that are nearest to ``cells``."""
        return self.origin + self.moves((self.directions * cells[..., self.targets]).sum(axis=1))

    def take(self, draws: Array | slice) -> "Space":
        """The space of some of the draws, which may be repeated."""
        return Space(self.origin[draws], self.directions[draws], self.targets)


@record
class Pattern:
    """Restrictions on ``A u = B e``, in the data's units, with NaN for a free cell.

    Attributes
    ----------
    a, b, long_run : ndarray
        K by K. If ``long_run`` fixes any cell, ``a`` is the identity.
    rank : int
        The rank of sum(A_j) - I: K in a stable model, and the cointegrating rank in a VECM.
    counts : tuple of int
        How many independent restrictions each shock's column of B and ``long_run`` has.
    """

    a: Array
    b: Array
    long_run: Array
    rank: int
    counts: tuple[int, ...]

    @property
    def k(self) -> int:
        """The number of variables."""
        return len(self.a)

    @cached_property
    def reads_lags(self) -> bool:
        """Whether any long-run effect is fixed."""
        return not np.isnan(self.long_run).all()

    @property
    def size(self) -> int:
        """The number of free parameters."""
        return int(np.isnan(self.a).sum()) + self.k**2 - sum(self.counts)

    @cached_property
    def is_triangular(self) -> bool:
        """Whether the shocks have 0, 1, ..., K - 1 zeros, which gives a closed form.

        See Rubio-Ramírez, Waggoner and Zha (2010).
        """
        return (
            np.array_equal(self.a, np.eye(self.k))
            and not np.nan_to_num([self.b, self.long_run]).any()
            and sorted(self.counts) == list(range(self.k))
        )

    @cached_property
    def arrows(self) -> Array | None:
        """The graph ``[cause, effect]``, if the pattern is just a recursive system."""
        a, off = self.relaxed.a, ~np.eye(self.k, dtype=bool)
        scaled = np.isnan(np.diag(a)).all() and np.array_equal(self.relaxed.b != 0, ~off)
        if not scaled or np.nan_to_num(a).any() or np.isnan(self.relaxed.b).any():
            return None
        arrows = np.isnan(a).T & off
        return arrows if len(causal_order(arrows)) == self.k else None

    @cached_property
    def moves_on_impact(self) -> Array:
        """The cells of inv(A) B that the pattern does not make exactly zero."""
        rows = np.arange(self.k)
        if (np.diag(self.a) == 0).any():
            from scipy.optimize import linear_sum_assignment

            # With no zero on the diagonal, the inverse has a cell wherever a path leads.
            rows = linear_sum_assignment(self.a.T == 0)[1]
        return np.linalg.matrix_power(self.a[rows] != 0, self.k) @ (self.b[rows] != 0)

    @cached_property
    def normalised_rows(self) -> Array:
        """The equations with a_ii as their one fixed non-zero cell, and no shock but their own."""
        off = ~np.eye(self.k, dtype=bool)
        others = (np.nan_to_num(self.a) != 0) | (self.b != 0)
        own = (np.nan_to_num(np.diag(self.a)) != 0) & np.isnan(np.diag(self.b))
        return own & ~(others & off).any(axis=1) & np.isnan(self.a).any()

    @cached_property
    def relaxed(self) -> "Pattern":
        """The same model with b_ii = 1 and a_ii free in the normalised rows.

        In that form a coefficient does not pass through infinity when a_ii passes through zero.
        """
        rows = np.flatnonzero(self.normalised_rows)
        a, b = self.a.copy(), self.b.copy()
        a[rows, rows], b[rows, rows] = np.nan, 1.0
        counts = tuple((np.array(self.counts) + self.normalised_rows).tolist())
        return dataclasses.replace(self, a=a, b=b, counts=counts)

    def units(self, scale: Array) -> Array:
        """What each cell of [A, B] is multiplied by to remove the units, ``[n, K, 2K]``."""
        columns = np.hstack([scale, np.ones_like(scale)])[:, None, :]
        in_a = (np.abs(np.nan_to_num(self.a)) * scale[:, None, :]).max(axis=2)
        in_b = np.abs(np.nan_to_num(self.b)).max(axis=1)
        return columns / np.where(in_a > 0, in_a, np.where(in_b > 0, in_b, 1.0))[:, :, None]

    def equations(self, shock: int, scale: Array, multiplier: Array) -> tuple[Array, Array]:
        """The restrictions on one column of B, as ``rows[n, equation, K] @ column = values``."""
        fixed = np.concatenate([self.b[:, shock], self.long_run[:, shock]])
        effect, variable = np.divmod(np.flatnonzero(~np.isnan(fixed)), self.k)
        late = effect == 1
        rows = np.where(late[:, None], multiplier[:, variable], np.eye(self.k)[variable])
        return rows, fixed[~np.isnan(fixed)] / scale[:, variable]

    def space(self, scale: Array, multiplier: Array | None) -> Space:
        """The matrices that obey the pattern, given the draws' scales and long-run matrices."""
        count, k = scale.shape
        cells = np.hstack([self.a, self.b])
        origin = np.nan_to_num(cells) * self.units(scale)
        if multiplier is None:
            targets, rows = np.nonzero(np.isnan(cells).T)
            directions = np.broadcast_to(np.eye(k)[:, rows], (count, k, len(rows)))
            return Space(origin, directions, targets)
        free = []
        for shock, rank in enumerate(self.counts):
            origin[:, :, k + shock], basis = solutions(
                *self.equations(shock, scale, multiplier), rank
            )
            free.append(basis)
        targets = k + np.repeat(np.arange(k), k - np.array(self.counts))
        return Space(origin, np.concatenate(free, axis=1).mT, targets)


def impact_of(cells: Array) -> Array:
    """inv(A) B for each [A, B] of a stack."""
    k = cells.shape[1]
    return inverses(cells[:, :, :k]) @ cells[:, :, k:]


def rank_one_parts(cells: Array, space: Space) -> tuple[Array, Array]:
    """The x and y, both ``[n, K, P]``, by which each parameter changes the impact C by C x y'."""
    k = cells.shape[1]
    identity = np.broadcast_to(np.eye(k), (len(cells), k, k))
    y = np.concatenate([-impact_of(cells).mT, identity], axis=2)
    return inverses(cells[:, :, k:]) @ space.directions, y[:, :, space.targets]


def covariance_jacobian(cells: Array, space: Space) -> Array:
    """The derivatives ``[K (K + 1) / 2, P]`` of the shocks' covariance, in the first draw.

    Its cross-product is the information in one row, tr(inv(Omega) dOmega inv(Omega) dOmega) / 2.
    """
    x, y = (part[0] for part in rank_one_parts(cells, space))
    i, j = np.tril_indices(len(x))
    return (x[i] * y[j] + x[j] * y[i]) / np.where(i == j, np.sqrt(2), 1.0)[:, None]
