"""The bootstrap's data-generating process (DGP): a fitted reduced form and its residuals."""

import dataclasses

import numpy as np

from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.var.var import reduced_form_cells

# A panel's lags are built for a few draws at a time, which keeps them near the processor's cache.
_SWEPT_CELLS = 100_000


@record
class BootstrapDGP:
    """A VAR in levels whose series start each run from its real first rows, less ``origin``.

    Attributes
    ----------
    drift : ndarray
        ``[T, K]``: what the deterministic and exogenous terms add at each date.
    errors : ndarray
        ``[T, K]``: the centred residuals at weight 1.
    """

    design: Design
    origin: Array
    lag_matrices: Array
    drift: Array
    errors: Array
    breaks: tuple[int, ...]

    def series(self, rows: Array, signs: Array | None) -> Array:
        """The series ``[n, N, K]`` that these rows of errors make."""
        from causalvar.kernels.series import rebuild_runs

        factors = np.empty((0, 0)) if signs is None else signs
        if self.design.sample.weights is not None:
            factors = (np.ones(rows.shape) if signs is None else signs) / self.design.root_weights.T
        design = self.design
        real = np.ascontiguousarray(design.sample.values - self.origin)
        return rebuild_runs(
            self.lag_matrices, real, design.run_table, self.drift, self.errors, rows, factors
        )

    def with_lags(self, lag_matrices: Array) -> "BootstrapDGP":
        """The DGP with other lag matrices, and its terms refitted to keep the mean path."""
        design = self.design
        terms = design.terms()
        lost = _effect_of_lags(self.lag_matrices - lag_matrices, design, self.origin)
        basis = np.linalg.qr(terms * design.root_weights)[0]
        made_up = basis @ (basis.T @ (lost * design.root_weights)) / design.root_weights
        made_up += lost - design.without_effects(lost)
        return dataclasses.replace(self, lag_matrices=lag_matrices, drift=self.drift + made_up)


def dgp_of(
    fit: Fit, breaks: tuple[int, ...], *, rescale: bool, centre: bool = True
) -> BootstrapDGP:
    """The DGP of a fit. ``rescale`` undoes the shrinking of residuals by least squares."""
    design = Design(sample=fit.design.sample, lags=fit.design.lags)
    origin = origin_of(design)
    fitted = design.sample.values[design.at()] - origin - fit.resid
    errors = fit.weighted_resid.copy()
    # Constants have centred the residuals already, by the estimator's own weights.
    const = fit.design.const
    if centre and not design.sample.absorbs and (const is None or not fit.free[const].all()):
        errors -= errors.mean(axis=0)
    if rescale:
        estimated = (fit.base or fit).free[: fit.design.m].sum(axis=0)
        errors *= np.sqrt(design.nobs / (design.free_rows - estimated))
    return BootstrapDGP(
        design=design,
        origin=origin,
        lag_matrices=fit.lag_matrices.copy(),
        drift=np.ascontiguousarray(fitted - _effect_of_lags(fit.lag_matrices, design, origin)),
        errors=errors,
        breaks=breaks,
    )


def origin_of(design: Design) -> Array:
    """What is taken from the variables before any cross-product: their means, given a constant."""
    return np.zeros(design.k) if design.const is None else design.sample.values.mean(axis=0)


def unfitted_draws(
    design: Design, series: Array, origin: Array, ties: Array, rows: Array | None = None
) -> Draws:
    """Series ``[n, N, K]`` (less ``origin``) with their cross-products, ready for a recipe."""
    from causalvar.kernels.moments import lag_moments

    count, k, lags = len(series), design.k, design.lags
    terms = design.terms()
    centre = np.zeros(terms.shape[1])
    if design.const is not None:
        centre = terms.mean(axis=0)
        centre[design.const - k * lags] = 0.0
    terms = terms - centre
    if design.effects is not None:
        size = max(1, _SWEPT_CELLS // (design.nobs * len(design.labels)))
        parts = np.split(series, range(size, count, size))
        swept = (design.effects.removed_from_lags(part, design.positions, lags) for part in parts)
        moments = np.concatenate([_moments_with_terms(design, table, terms) for table in swept])
    elif design.sample.weights is None:
        moments = lag_moments(series, lags, design.run_table, terms, terms.T @ terms)
    else:
        lagged = [series[:, design.at(lag)] for lag in (*range(1, lags + 1), 0)]
        moments = _moments_with_terms(design, np.concatenate(lagged, axis=2), terms)
    return Draws(
        design=design,
        series=series,
        origin=origin,
        moments=moments,
        shift=np.concatenate([*[origin] * lags, centre, origin]),
        ties=ties,
        rows=rows,
        failed=np.zeros(count, dtype=bool),
        inexact=np.zeros(count, dtype=bool),
        free=np.broadcast_to(reduced_form_cells(design), (count, len(design.labels), k)),
        lag_matrices=np.broadcast_to(0.0, (count, lags, k, k)),
        terms=np.broadcast_to(0.0, (count, len(centre), k)),
        sigma=np.broadcast_to(np.eye(k), (count, k, k)),
    )


def _moments_with_terms(design: Design, table: Array, terms: Array) -> Array:
    """Z'Z, from each draw's lags and current values ``[n, T, K p + K]`` and the common terms."""
    if terms.size:
        repeated = np.broadcast_to(terms, (len(table), *terms.shape))
        table = np.concatenate([table[..., : -design.k], repeated, table[..., -design.k :]], axis=2)
    if design.sample.weights is not None:
        table = table * design.root_weights
    return table.mT @ table


def _effect_of_lags(lag_matrices: Array, design: Design, origin: Array) -> Array:
    values = design.sample.values - origin
    effect = np.zeros((design.nobs, design.k))
    for lag, matrix in enumerate(lag_matrices, start=1):
        effect += values[design.at(lag)] @ matrix.T
    return effect
