"""Two- and three-stage least squares, for a stack of samples."""

import itertools
from functools import cached_property
from typing import Any

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import SINGULAR

ESTIMATORS = ("2sls", "3sls")


class Instrumented:
    """The equations that ``free`` marks, with the columns that ``instruments`` marks as such.

    Rows are replaced by triangular factors throughout. Each equation's projected regressors are
    made orthonormal, and its estimates are coordinates in that basis; those of all equations stand
    side by side. The first axis of every array is the sample.

    Attributes
    ----------
    basis : ndarray
        ``[n, w, instruments]``: the instruments, made orthonormal.
    two_stage : ndarray
        The coordinates by 2SLS.
    """

    def __init__(
        self,
        design: Design,
        factor: Array,
        shift: Array,
        free: Array,
        instruments: Array,
        room: Any = False,
    ) -> None:
        self.design, self.factor, self.shift = design, factor, shift
        self.free = np.broadcast_to(free, (len(factor), *free.shape[-2:]))
        # Cells with room kept for them make a sample's last digits independent of the others.
        self.equation, self.column = np.nonzero((self.free | room).any(axis=0).T)
        self.used = self.free[:, self.column, self.equation]
        ends = np.searchsorted(self.equation, np.arange(design.k + 1))
        self.blocks = [slice(*pair) for pair in itertools.pairwise(ends)]
        count = instruments.sum()
        leading = instruments[:count].all()
        self.basis = (
            np.eye(factor.shape[1], count)[None]
            if leading
            else np.linalg.qr(factor[..., np.flatnonzero(instruments)])[0]
        )
        self.regressors = self._columns(self.column, self.equation) * self.used[:, None]
        self.targets = self._columns(design.m + np.arange(design.k), np.arange(design.k))
        self._orthonormal, self._inverses = self._orthonormalised(self.basis.mT @ self.regressors)
        self._fits = self._orthonormal.mT @ (self.basis.mT @ self.targets)
        self.two_stage = self._fits[:, np.arange(len(self.equation)), self.equation]

    @classmethod
    def of(cls, design: Design, free: Array, instruments: Array) -> "Instrumented":
        """A stack of one: the design's own sample."""
        return cls(design, (design.factor * design.scale)[None], design.shift, free, instruments)

    def only(self, sample: int, instruments: Array) -> "Instrumented":
        """A stack of one of the samples."""
        shift = np.broadcast_to(self.shift, self.factor.shape[:2])[sample]
        return Instrumented(
            self.design, self.factor[[sample]], shift, self.free[sample], instruments
        )

    def _columns(self, columns: Array, equations: Array) -> Array:
        """Columns of Z, centred where their equation has the constant."""
        chosen, const = self.factor[..., columns], self.design.const
        if const is None or self.free[:, const].all():
            return chosen
        back = self.shift[..., columns] * ~self.free[:, const, equations]
        return chosen + self.factor[..., const, None] * back[:, None]

    def _orthonormalised(self, projected: Array) -> tuple[Array, list[Array]]:
        bases, inverses = [], []
        lengths = np.linalg.norm(self.regressors, axis=1)
        for name, block in zip(self.design.names, self.blocks, strict=True):
            matrix, absent = projected[..., block], ~self.used[:, block]
            if absent.any():  # a regressor that some samples lack stands apart in those
                apart = absent[:, None] * np.eye(absent.shape[1])
                matrix = np.concatenate([matrix, apart], axis=1)
            q, r = np.linalg.qr(matrix)
            pivots = np.abs(np.diagonal(r, axis1=1, axis2=2))
            if r.shape[1] < r.shape[2] or not (pivots > SINGULAR * lengths[:, block]).all():
                raise ModelError(
                    f"the equation of '{name}' is not identified in these data: the instruments do "
                    "not move its regressors separately. Drop a regressor or add an instrument."
                )
            bases.append(q[:, : projected.shape[1]])
            inverses.append(np.linalg.inv(r))
        return np.concatenate(bases, axis=2), inverses

    def slopes(self, coordinates: Array) -> Array:
        """The coefficients of ``regressors`` for coordinates ``[n, parameter, any]``."""
        pairs = zip(self._inverses, self.blocks, strict=True)
        slopes = np.concatenate([inverse @ coordinates[:, block] for inverse, block in pairs], 1)
        return slopes * self.used[..., None]

    def errors(self, coordinates: Array) -> Array:
        """``[n, w, K]``: columns with the cross-products of the structural residuals."""
        by_equation = self.equation[:, None] == np.arange(self.design.k)
        return self.targets - self.regressors @ (self.slopes(coordinates[..., None]) * by_equation)

    def coef(self, coordinates: Array) -> Array:
        """The coefficients of Z's own columns, ``[n, m + K, K]``."""
        coef, const = np.zeros(self.free.shape), self.design.const
        coef[:, self.column, self.equation] = self.slopes(coordinates[..., None])[..., 0]
        if const is not None:
            lost = self.shift[..., self.design.m :] - (self.shift[..., None] * coef).sum(axis=1)
            coef[:, const] += lost * self.free[:, const]
        return coef

    @cached_property
    def covariance(self) -> Array:
        """That of the 2SLS residuals, over sqrt((T - m_i)(T - m_j)) as in ``systemfit``."""
        freedom = self.design.nobs - self.free.sum(axis=1, keepdims=True)
        errors = self.errors(self.two_stage) / np.sqrt(freedom)
        return errors.mT @ errors

    def _system(self, covariance: Array) -> tuple[Array, Array, Array]:
        """The normal equations of 3SLS in standardised coordinates, and the errors' deviations."""
        scale, weight = algebra.deviations(covariance), algebra.correlation(covariance)
        weight = np.linalg.inv(weight)[:, self.equation]
        normal = (self._orthonormal.mT @ self._orthonormal) * weight[..., self.equation]
        normal += ~self.used[:, None] * np.eye(len(self.equation))
        return normal, (self._fits / scale[:, None] * weight).sum(axis=2), scale[:, self.equation]

    def three_stage(self, covariance: Array) -> Array:
        """The coordinates by 3SLS, with this covariance of the errors (Zellner and Theil 1962)."""
        normal, right, scale = self._system(covariance)
        return np.linalg.solve(normal, right[..., None])[..., 0] * scale

    def estimate(self, estimator: str) -> Array:
        """The coordinates by ``2sls`` or ``3sls``."""
        return self.two_stage if estimator == "2sls" else self.three_stage(self.covariance)

    def criterion(self, covariance: Array) -> Array:
        """The least weighted sum of squares of the projected residuals."""
        projected = self.basis.mT @ self.errors(self.three_stage(covariance))
        return (projected.mT @ projected * algebra.inverse_covariance(covariance)).sum(axis=(1, 2))

    def spread(self, estimator: str) -> Array:
        """A root of the covariance of the coordinates; by 2SLS, right within each equation."""
        normal, _, scale = self._system(self.covariance)
        if estimator == "2sls":
            return scale[..., None] * np.eye(len(self.equation))
        return scale[..., None] * np.linalg.inv(np.linalg.cholesky(normal)).mT

    def stderr(self, estimator: str) -> Array:
        """Standard errors, shaped like ``coef``."""
        root, stderr = self.slopes(self.spread(estimator)), np.zeros(self.free.shape)
        for place in np.flatnonzero(self.column == self.design.const):
            block = self.blocks[self.equation[place]]
            root[:, place] -= (self.shift[..., self.column[block], None] * root[:, block]).sum(1)
        stderr[:, self.column, self.equation] = np.linalg.norm(root, axis=2) * self.used
        return stderr
