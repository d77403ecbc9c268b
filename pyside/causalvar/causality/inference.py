"""Geweke's (1982) section 4: estimates from two regressions, their intervals and their tests."""

from typing import NamedTuple

import numpy as np
from scipy import special

from causalvar.causality.equations import EquationsUnderTest
from causalvar.causality.groups import Groups
from causalvar.causality.hypotheses import lags_are_zero
from causalvar.causality.instantaneous import canonical_correlations
from causalvar.causality.wald import kept_regressors, limit_restrictions, quadratic_form
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.var.var import fit_unrestricted

_CELLS = 1_000_000
_NEGLIGIBLE = 1e-9


class Measure(NamedTuple):
    """An estimated feedback. With no feedback, T times ``value`` is chi-square on ``df``."""

    value: float
    df: int


def in_levels(fit: Fit) -> Fit:
    """A fit's reduced form, on a design whose regressors are the lags themselves."""
    base = fit.base or fit
    if type(base.design) is Design:
        return base
    return fit_unrestricted(Design(sample=base.design.sample, lags=base.design.lags))


def equations_for(fit: Fit, groups: Groups) -> EquationsUnderTest:
    """The effects' equations, with the causes' lags under test."""
    return EquationsUnderTest(
        design=fit.design,
        kept=kept_regressors(fit),
        effects=groups.effects,
        contrasts=lags_are_zero(fit.design, groups.causes, fit.design.lags).contrasts,
    )


def directed_estimate(equations: EquationsUnderTest) -> Measure:
    """The log ratio of the effects' residual determinants without and with the causes' lags."""
    if not equations.restrictions:
        return Measure(0.0, 0)
    smaller, larger = algebra.log_det(np.array(equations.cross_products()))
    return Measure(max(float(smaller - larger), 0.0), equations.restrictions)


def instantaneous_measure(covariance: Array, groups: Groups) -> Array:
    """The log of the two groups' determinants over their joint one; for stacks too."""
    return -np.log1p(-(canonical_correlations(covariance, groups) ** 2)).sum(axis=-1) + 0.0


def sankaran_root(estimate: Measure, nobs: int) -> float:
    """The transform of a noncentral chi-square that is about normal, with variance 1."""
    excess = nobs * estimate.value - (estimate.df - 1) / 3
    return float(np.copysign(np.sqrt(abs(excess)), excess))


def interval(estimate: Measure, nobs: int, level: float) -> tuple[float, float]:
    """Equation 4.12. As in the paper, the lower end may be negative: the interval then holds 0."""
    if not estimate.df:
        return 0.0, 0.0
    root, reach = sankaran_root(estimate, nobs), float(special.ndtri((1 + level) / 2))
    offset = (2 * estimate.df + 1) / 3
    lower, upper = (root - reach) ** 2 - offset, max(root + reach, 0.0) ** 2 - offset
    # Squaring a negative root would turn the weakest evidence into a bound above 0.
    return (lower if root > reach else min(lower, 0.0)) / nobs, max(upper, 0.0) / nobs


def frequency_pvalues(equations: EquationsUnderTest, groups: Groups, frequencies: Array) -> Array:
    """F tests that the causes' lag polynomials vanish at each frequency."""
    design, lags = equations.design, equations.design.lags
    rows = np.concatenate([np.flatnonzero(design.variable_of == cause) for cause in groups.causes])
    pairs = len(groups.effects) * len(groups.causes)
    limit_restrictions(pairs * lags)
    estimates, covariance = equations.coefficients(rows)
    estimates, covariance = estimates.reshape(pairs, lags), covariance.reshape(pairs, lags, -1)
    kept = equations.kept[:, groups.effects]
    scale = design.scale[rows].reshape(-1, lags)
    units = (kept[rows].T * (scale[:, :1] / scale).ravel()).reshape(pairs, lags, 1)
    pvalues, size = np.empty(len(frequencies)), max(1, _CELLS // (4 * pairs**2 * lags))
    for start in range(0, len(frequencies), size):
        waves = _waves(frequencies[start : start + size], lags)[:, None] * units
        bases, lengths, _ = np.linalg.svd(waves, full_matrices=False)
        binding = lengths > _NEGLIGIBLE
        bases = bases * binding[:, :, None, :]
        count, width = len(waves), pairs * bases.shape[-1]
        half = (bases.mT @ covariance).reshape(count, width, pairs, lags).transpose(0, 2, 3, 1)
        variance = (bases.mT @ half).reshape(count, width, width)
        variance += np.eye(width) * ~binding.reshape(count, 1, width)
        wald = quadratic_form((bases.mT @ estimates[:, :, None]).reshape(count, width), variance)
        df = np.maximum(binding.sum(axis=(1, 2)), 1)
        freedom = kept.shape[1] * design.free_rows - kept.sum()
        pvalues[start : start + size] = special.fdtrc(df, freedom, wald / df)
    return pvalues


def _waves(frequencies: Array, lags: int) -> Array:
    """``[frequency, lag, 2]``: a basis for cos(s lambda) and sin(s lambda) that is exact near 0."""
    steps, cosine = np.arange(lags), np.cos(frequencies)[:, None]
    waves = np.stack([special.eval_chebyu(steps - back, cosine) for back in (0, 1)], axis=2)
    edge = np.abs(np.sin(frequencies)) < _NEGLIGIBLE
    waves[edge] = (cosine[edge] ** steps)[:, :, None] * [1.0, 0.0]
    return waves
