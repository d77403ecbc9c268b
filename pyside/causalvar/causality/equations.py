"""Tests on OLS equations: classic, with a robust covariance, and by the wild bootstrap."""

import contextlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from causalvar.causality.small_sample import FTest, from_determinants, from_wald
from causalvar.causality.wald import Wald, limit_restrictions, quadratic_form, span
from causalvar.core import seeds
from causalvar.core.errors import ModelError, counted
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.covariance import date_inflation
from causalvar.models.base.design import Design
from causalvar.models.base.effects import Grouping

_CELLS = 1_000_000
# A row with a dummy of its own has leverage 1 and a residual of 0. It carries no information.
_FULL_LEVERAGE = 1 - 1e-10


class Equation(NamedTuple):
    """One equation in the coordinates of Q, an orthonormal basis for all m regressors.

    ``basis`` spans its own regressors. ``tested`` spans what the null takes away from them.
    """

    basis: Array
    tested: Array


@record
class EquationsUnderTest:
    """The OLS equations of the effects under test. As a job, it makes wild bootstrap draws.

    Attributes
    ----------
    kept : ndarray
        ``[m, K]``: each equation's regressors.
    hac_lags : int
        Scores up to so many rows apart are correlated, if ``runs`` has them in the same run.
    date_of : ndarray or None
        For ``cov="dates"``, each row's date, counted from 0.
    """

    design: Design
    kept: Array
    effects: list[int]
    contrasts: Array
    cov: str = "classic"
    seed: int = 0
    hac_lags: int = 0
    runs: Array | None = None
    date_of: Array | None = None

    @property
    def restrictions(self) -> int:
        """How many the null adds to the model's own."""
        return sum(each.tested.shape[1] for each in self._equations)

    def wald(self) -> Wald:
        """The statistic on the data."""
        count = self.restrictions
        if not count:
            return Wald(0.0, 0)
        limit_restrictions(count)
        if self.cov != "classic":
            signs = np.ones((1, self.design.nobs))
            return Wald(float(self._robust(self._coordinates[None], signs)[0]), count)
        return Wald(float(self._classic(self._coordinates[None])[0]), count)

    def small_sample(self, wald: Wald, *, own: bool) -> FTest:
        """A Wald test on these equations' degrees of freedom; ``own`` if it is :meth:`wald`'s."""
        sizes = np.array([each.tested.shape[1] for each in self._equations])
        involved = sizes > 0 if sizes.any() else sizes == 0
        freedom = self.design.free_rows - int(
            self.kept[:, self.effects].sum(axis=0)[involved].max()
        )
        count = min(int(involved.sum()), wald.df)
        if own and self.cov == "classic" and self._alike:
            without, with_them = algebra.log_det(np.array(self.cross_products()))
            return from_determinants(float(without - with_them), wald.df, count, freedom)
        return from_wald(wald.statistic, wald.df, count, freedom)

    @property
    def _alike(self) -> bool:
        """Whether all the equations have the same regressors."""
        return all(each is self._equations[0] for each in self._equations)

    def __call__(self, first: int, count: int) -> Array:
        """The statistic on the null's fitted values plus its residuals, with random signs."""
        signs = np.where(
            seeds.uniforms(self.seed, 0, first, count, self.design.nobs) < 0.5, -1, 1.0
        )
        if self.date_of is not None:
            signs = signs[:, self.date_of]
        coordinates = np.zeros((count, *self._coordinates.shape))
        for rows, q, resid in self._blocks():
            coordinates += q.T @ (signs[:, rows, None] * resid)
        if self.cov == "classic":
            return self._classic(coordinates)
        return self._robust(coordinates, signs)

    @property
    def most_draws(self) -> int:
        """How many draws fit in one task."""
        count = self.restrictions
        width = len(self.effects) if self.cov == "classic" else count + len(self.effects)
        return max(1, _CELLS // (self.design.nobs * width + count**2))

    def cross_products(self) -> tuple[Array, Array]:
        """The restricted and the unrestricted residual cross-products, on one scale."""
        return self._null_cross, self._cross(self._coordinates[None])[0]

    def coefficients(self, rows: Array) -> tuple[Array, Array]:
        """The coefficients ``[effect, row]`` and their covariance, in standard units."""
        maps = np.zeros((len(self.effects), len(rows), self.design.m))
        for place, effect in enumerate(self.effects):
            basis, triangle, _ = self._factored(self.kept[:, effect])
            picks = 1.0 * (np.flatnonzero(self.kept[:, effect])[:, None] == rows)
            maps[place] = (basis @ linalg.solve_triangular(triangle, picks, trans="T")).T
        estimates = np.einsum("erm,me->er", maps, self._targets[: self.design.m])
        flat, owner = maps.reshape(-1, self.design.m), np.repeat(range(len(maps)), len(rows))
        errors = self.cross_products()[1] / np.outer(self._freedom, self._freedom)
        return estimates, flat @ flat.T * errors[np.ix_(owner, owner)]

    def _source(self, kept: Array) -> Array:
        """Z's triangular factor in standard units, centred only if the constant is kept."""
        design = self.design
        centred = design.const is None or kept[design.const]
        return design.factor if centred else design.raw_factor / design.scale

    def _factored(self, kept: Array) -> tuple[Array, Array, Array]:
        m = self.design.m
        columns = self._source(kept)[:m, :m]
        basis, triangle = (np.eye(m), columns) if kept.all() else np.linalg.qr(columns[:, kept])
        return basis, triangle, (self.contrasts / self.design.scale[:m])[:, kept]

    @cached_property
    def _equations(self) -> list[Equation]:
        known: dict[bytes, Equation] = {}
        for kept in self.kept.T[self.effects]:
            if kept.tobytes() not in known:
                basis, triangle, contrasts = self._factored(kept)
                loadings = linalg.solve_triangular(triangle, span(contrasts.T), trans="T")
                known[kept.tobytes()] = Equation(basis, basis @ np.linalg.qr(loadings)[0])
        return [known[kept.tobytes()] for kept in self.kept.T[self.effects]]

    @cached_property
    def _tested(self) -> tuple[Array, Array]:
        """Every equation's tested directions side by side, and the equation of each."""
        sizes = [each.tested.shape[1] for each in self._equations]
        limit_restrictions(sum(sizes))
        owner = np.repeat(np.arange(len(sizes)), sizes)
        return np.hstack([each.tested for each in self._equations]), owner

    @cached_property
    def _targets(self) -> Array:
        """The effects' columns of the factor."""
        m = self.design.m
        return np.column_stack([self._source(self.kept[:, i])[:, m + i] for i in self.effects])

    @cached_property
    def _coordinates(self) -> Array:
        """``[m, effect]``: the residuals under the null, as far as they lie in Q."""
        inside = self._targets[: self.design.m].copy()
        for column, (basis, tested) in zip(inside.T, self._equations, strict=True):
            column += tested @ (tested.T @ column) - basis @ (basis.T @ column)
        return inside

    @cached_property
    def _null_cross(self) -> Array:
        whole = np.vstack([self._coordinates, self._targets[self.design.m :]])
        return whole.T @ whole

    @cached_property
    def _freedom(self) -> Array:
        """The root of each equation's degrees of freedom."""
        return np.sqrt(self.design.free_rows - self.kept[:, self.effects].sum(axis=0))

    def _fitted(self, coordinates: Array) -> Array:
        """The part of ``[n, m, effect]`` that each equation's own regressors explain."""
        fitted = coordinates.copy()
        for place, (basis, _) in enumerate(self._equations):
            if basis.shape[1] < len(basis):
                fitted[:, :, [place]] = basis @ (basis.T @ coordinates[:, :, [place]])
        return fitted

    def _cross(self, coordinates: Array) -> Array:
        """Residual cross-products. Sign flips do not change those of the restricted residuals."""
        left = coordinates - self._fitted(coordinates)
        return self._null_cross - coordinates.mT @ coordinates + left.mT @ left

    def _estimates(self, coordinates: Array) -> Array:
        tested, owner = self._tested
        return (tested.T @ coordinates)[:, np.arange(len(owner)), owner]

    def _classic(self, coordinates: Array) -> Array:
        errors = self._cross(coordinates) / np.outer(self._freedom, self._freedom)
        if self._alike:
            estimates = (self._equations[0].tested.T @ coordinates).mT
            return (estimates * np.linalg.solve(errors, estimates)).sum(axis=(1, 2))
        tested, owner = self._tested
        covariance = tested.T @ tested * errors[:, owner[:, None], owner]
        return quadratic_form(self._estimates(coordinates), covariance)

    def _robust(self, coordinates: Array, signs: Array) -> Array:
        tested, owner = self._tested
        fitted = self._fitted(coordinates)
        covariance = np.zeros((len(signs), len(owner), len(owner)))
        earlier = np.zeros((len(signs), 0, len(owner)))
        terms = self.design.nobs if self._dates is None else len(self._dates)
        by_date = np.zeros((0 if self._dates is None else terms, len(signs), len(owner)))
        for rows, q, resid in self._blocks():
            errors = signs[:, rows, None] * resid - q @ fitted
            scores = errors[:, :, owner] * (q @ tested * self._inflation(q)[:, owner])
            if self._dates is not None:
                flat = scores.swapaxes(0, 1).reshape(len(q), -1)
                by_date += (self._dates.members[:, rows] @ flat).reshape(by_date.shape)
                continue
            covariance += scores.mT @ scores
            if self.hac_lags:
                window = np.concatenate([earlier, scores], axis=1)
                covariance += self._autocovariances(window, rows)
                earlier = window[:, -self.hac_lags :]
        if len(owner) < terms:
            covariance += np.einsum("dni,dnj->nij", by_date, by_date)
            with contextlib.suppress(np.linalg.LinAlgError):
                return quadratic_form(self._estimates(coordinates), covariance)
        raise ModelError(
            f"cov='{self.cov}' cannot estimate the covariance of "
            f"{counted(len(owner), 'coefficient')} from "
            f"{counted(terms, 'row' if self._dates is None else 'date')}. "
            "Name fewer variables, or use cov='classic'."
        )

    @cached_property
    def _dates(self) -> Grouping | None:
        return None if self.date_of is None else Grouping(self.date_of)

    def _autocovariances(self, scores: Array, rows: slice) -> Array:
        """These rows' part of the Bartlett-weighted autocovariances; they end ``scores``."""
        assert self.runs is not None
        size = scores.shape[1]
        runs, past = self.runs[rows.stop - size : rows.stop], np.zeros_like(scores)
        for lag in range(1, min(self.hac_lags + 1, size)):
            weights = (1 - lag / (self.hac_lags + 1)) * (runs[lag:] == runs[:-lag])
            past[:, lag:] += weights[:, None] * scores[:, :-lag]
        new = slice(rows.start - rows.stop, None)
        half = scores[:, new].mT @ past[:, new]
        return half + half.mT

    def _inflation(self, q: Array) -> Array:
        """The HC1 to HC3 factors of the residuals, ``[row, effect]`` (MacKinnon and White 1985)."""
        if self._dates is not None:
            sizes = self.kept[:, self.effects].sum(axis=0)
            return date_inflation(self.design, len(self._dates), sizes)[None]
        if self.cov not in ("hc2", "hc3"):
            factor = np.sqrt(self.design.nobs) / self._freedom if self.cov == "hc1" else 1.0
            return np.full((len(q), len(self.effects)), factor)
        bases = {id(each): each.basis for each in self._equations}
        found = {key: np.square(q @ basis).sum(axis=1) for key, basis in bases.items()}
        leverage = np.column_stack([found[id(each)] for each in self._equations])
        # The absorbed constants' own leverage, which is the same in each row of a balanced panel.
        leverage += self.design.absorbed / self.design.nobs
        left = np.where(leverage > _FULL_LEVERAGE, np.inf, 1 - leverage)
        return left ** (-0.5 if self.cov == "hc2" else -1.0)

    def _blocks(self) -> Iterable[tuple[slice, Array, Array]]:
        """Blocks of rows, with Q and the restricted residuals; cached if the sample is small."""
        small = self.design.nobs * len(self.design.labels) <= _CELLS
        return self._kept_blocks if small else self._fresh_blocks()

    @cached_property
    def _kept_blocks(self) -> list[tuple[slice, Array, Array]]:
        return list(self._fresh_blocks())

    def _fresh_blocks(self) -> Iterator[tuple[slice, Array, Array]]:
        design, m = self.design, self.design.m
        columns = m + np.array(self.effects)
        explained = design.factor[:m, columns] - self._coordinates
        for rows, block in design.blocks():
            standard = (block - design.shift) * design.root_weights[rows] / design.scale
            q = linalg.solve_triangular(design.factor[:m, :m], standard[:, :m].T, trans="T").T
            yield rows, q, standard[:, columns] - q @ explained
