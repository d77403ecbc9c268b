"""Many fits at once: what samplers give, and what the batch form of a step takes and returns."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit


@dataclasses.dataclass(frozen=True, kw_only=True)
class Parameters:
    """The parameters of n models, wherever they came from. Arrays have the draw as first axis.

    Attributes
    ----------
    design : Design
        A design on the real data with the draws' layout: labels, sizes, weights and divisor.
    free, lag_matrices, sigma, impact : ndarray
        As in ``Fit``. ``impact`` is None until shocks are identified.
    terms : ndarray
        ``[n, term, K]``: the coefficients of the sample's terms in the VAR in levels, exactly 0
        where an equation lacks one. Statistics read them by `term_coefficients`.
    weight : ndarray or None
        Importance weights, on one scale for all of a sampler's draws.
    failed : ndarray
        The draws in which the model does not exist. They are left out and counted.
    explosive : ndarray or None
        The draws with a root outside the unit circle, if the sampler has looked.
    future_volatility : callable or None
        Given a number of steps, ``[n, step, K, K]``: in each draw, the simulated matrices that turn
        errors of covariance ``sigma`` into those of the dates after the sample.
    completed : ndarray or None
        ``[n, N, K]``: the sample's values with each draw's own in the holes.
    loadings : ndarray or None
        ``[n, 1 + K, N]``: in a factor model, each series' constant and loadings on the variables.
    first : int
        The number of the first draw, for a statistic that has random numbers of its own.
    """

    design: Design
    free: Array
    lag_matrices: Array
    sigma: Array
    failed: Array
    impact: Array | None = None
    terms: Array
    weight: Array | None = None
    explosive: Array | None = None
    future_volatility: Callable[[int], Array] | None = None
    completed: Array | None = None
    loadings: Array | None = None
    first: int = 0

    def __len__(self) -> int:
        return len(self.failed)

    @property
    def orthogonal_impact(self) -> Array:
        """``impact``, or the Cholesky factor in column order if no shocks were identified."""
        return np.linalg.cholesky(self.sigma) if self.impact is None else self.impact

    @property
    def _void(self) -> Array:
        return self.failed

    def term_coefficients(self) -> Array:
        """``[n, term, K]``: the coefficients of the terms that go with ``lag_matrices``."""
        return self.terms

    def updated(self, *, failed: Any = False, **changes: Any) -> Self:
        """A copy with some fields changed, and with more draws marked.

        Marked draws get a harmless model, so that later steps can work on whole arrays.
        """
        draws = dataclasses.replace(self, failed=self.failed | failed, **changes)
        void = draws._void[:, None, None]
        if not void.any():
            return draws
        identity, impact = np.eye(self.design.k), draws.impact
        return dataclasses.replace(
            draws,
            lag_matrices=np.where(void[:, None], 0.0, draws.lag_matrices),
            terms=np.where(void, 0.0, draws.terms),
            sigma=np.where(void, identity, draws.sigma),
            impact=None
            if impact is None
            else np.where(void, identity[:, : impact.shape[2]], impact),
        )


Many = TypeVar("Many", bound=Parameters)


def parameters_of(fit: Fit) -> Parameters:
    """A fit as a single draw."""
    return Parameters(
        design=fit.design,
        free=fit.free[None],
        lag_matrices=fit.lag_matrices[None],
        sigma=fit.sigma[None],
        impact=None if fit.impact is None else fit.impact[None],
        terms=fit.terms[None],
        failed=np.zeros(1, dtype=bool),
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Draws(Parameters):
    """Parameters with the workspace in which n replays of a recipe find them.

    Attributes
    ----------
    series : ndarray
        ``[n, N, K]``: each draw's variables, less ``origin``.
    moments : ndarray
        ``[n, m + K, m + K]``: as ``Design.moments()``, the cross-products of each draw's weighted
        Z less ``shift``, in the data's units.
    shift : ndarray
        ``[m + K]`` or ``[n, m + K]``; 0 unless the design has a constant.
    ties : ndarray
        ``[n, K]``: the uniform numbers by which a search breaks its ties.
    rows : ndarray or None
        ``[n, T]``: the real row from which each date's errors came.
    inexact : ndarray
        The draws too badly conditioned for cross-products. They are replayed by QR.
    to_levels : callable or None
        For a design that is not a VAR in levels, ``Design.levels`` for each draw.
    uncorrected : ndarray or None
        The lag matrices with which ``terms`` were estimated, if a correction has moved them.
    """

    series: Array
    origin: Array
    moments: Array
    shift: Array
    ties: Array
    inexact: Array
    rows: Array | None = None
    to_levels: Callable[[Array], Array] | None = None
    uncorrected: Array | None = None

    @property
    def _void(self) -> Array:
        return self.failed | self.inexact

    @cached_property
    def raw_moments(self) -> Array:
        """The cross-products of Z itself, for equations that have no constant."""
        const = self.design.const
        if const is None:
            return self.moments
        shift = self.shift[..., None, :]
        half = self.moments + self.moments[:, :, const, None] * shift
        return half + shift.mT * half[:, None, const, :]

    @property
    def centring(self) -> tuple[Array, int]:
        """As kernels take them: each draw's own ``shift``, and the constant's column or -1."""
        shift = np.array(np.broadcast_to(self.shift, self.moments.shape[:2]), order="C")
        return shift, -1 if self.design.const is None else self.design.const

    def weighted_resid(self) -> Array:
        """``[n, T, K]``: the residuals at weight 1, if every equation has every term.

        The terms are taken out by regression, which loses no digit to a large mean.
        """
        design = self.design
        resid = self.series[:, design.at()] - self._effect_of(self.lag_matrices)
        resid = design.without_effects(resid.swapaxes(0, 1)).swapaxes(0, 1) * design.root_weights
        terms = design.terms()
        if design.const is not None:
            terms = terms - terms.mean(axis=0) * (np.ptp(terms, axis=0) > 0)
        basis = np.linalg.qr(terms * design.root_weights)[0]
        return algebra.residualize(resid, basis)

    def term_coefficients(self) -> Array:
        """After a correction of the lags, each equation's own terms make up for the change."""
        if self.uncorrected is None or not self.terms.size:
            return self.terms
        design, change = self.design, self.uncorrected - self.lag_matrices
        lost = (change.sum(axis=1) @ self.origin)[:, None] + self._effect_of(change)
        lost, regressors = (lost * design.root_weights).mT, design.terms() * design.root_weights
        terms = self.terms.mT.copy()
        has_term = terms != 0
        for own in np.unique(has_term.reshape(len(self) * design.k, -1), axis=0):
            equations = (has_term == own).all(axis=2)
            terms[equations[..., None] & own] += (
                lost[equations] @ np.linalg.pinv(regressors[:, own]).T
            ).ravel()
        return terms.mT

    def _effect_of(self, lag_matrices: Array) -> Array:
        """``[n, T, K]``: what these lag matrices make of each draw's series."""
        effect = np.zeros((len(self), self.design.nobs, self.design.k))
        for lag in range(1, self.design.lags + 1):
            effect += self.series[:, self.design.at(lag)] @ lag_matrices[:, lag - 1].mT
        return effect

    def updated(self, *, failed: Any = False, inexact: Any = False, **changes: Any) -> Self:
        """As for Parameters; ``inexact`` marks more draws too."""
        return super().updated(failed=failed, inexact=self.inexact | inexact, **changes)

    def unshift(self, coef: Array, free: Array) -> Array:
        """Turn the constants of the shifted columns into those of Z itself, in place.

        ``coef`` has the first rows of ``[n, m + K, K]``. An equation without a constant keeps 0.
        """
        if (const := self.design.const) is not None:
            shift = self.shift[..., None, :]
            lost = shift[..., self.design.m :] - shift[..., : coef.shape[1]] @ coef
            coef[:, const] += lost[:, 0] * free[..., const, :]
        return coef

    def refitted(self, reduced: Array, sigma: Array, free: Array, **changes: Any) -> "Draws":
        """A copy with a new reduced form ``[n, m, K]``."""
        design = self.design
        levels = self.to_levels(reduced) if self.to_levels else reduced
        return self.updated(
            lag_matrices=algebra.lag_blocks(levels, design.lags),
            terms=levels[:, design.k * design.lags :],
            sigma=sigma,
            free=np.broadcast_to(free, (len(self), *free.shape[-2:])),
            **{"impact": None, **changes},
        )


def stand_in_moments(width: int) -> Array:
    """Cross-products in general position, which keep the algebra of a void draw regular."""
    rows = np.random.default_rng(0).standard_normal((2 * width, width))
    return rows.T @ rows
