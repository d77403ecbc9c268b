"""The step that turns the residuals' covariance with instruments into the impact of shocks."""

from typing import Annotated, TypeAlias

import numpy as np

from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.identification.build import with_impact
from causalvar.identification.instruments.instrument import Instrument, centred, present
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.shocks import Shocks

STEP, ANDERSON_RUBIN = "proxy", "anderson-rubin"

# A correlation below this is rounding.
_UNRELATED = 1e-7

_Targets: TypeAlias = Annotated[
    list[str], lambda value, design: 0 < len(value) == len(set(value) & set(design.names))
]


def impact_of(moments: Array, sigma: Array, targets: list[int]) -> Array:
    """Shocks of one standard deviation ``[n, K, r]``, from ``moments``, any multiple of cov(u, z).

    The instruments give the space of the r shocks. Within it, Mertens and Ravn (2013) write the
    targets' errors as a response to the other errors plus S times the shocks, with S lower
    triangular. The inverse of S is the weight of the targets' errors in the shocks, so one
    rotation makes that triangular.
    """
    scale = algebra.deviations(sigma)[..., None]
    moments, correlation = moments / scale, algebra.correlation(sigma)
    if len(targets) == 1:
        length = (moments * np.linalg.solve(correlation, moments)).sum(axis=1, keepdims=True)
        impact = moments / np.sqrt(length)
    else:
        factor = np.linalg.cholesky(correlation)
        basis = np.linalg.qr(np.linalg.solve(factor, moments))[0]
        weights = np.linalg.solve(factor.mT, basis)[:, targets[::-1]].mT
        impact = factor @ basis @ np.linalg.qr(weights)[0][..., ::-1]
    return impact * scale * np.sign(impact[:, None, targets, range(len(targets))])


@step(
    STEP,
    role="identify",
    quick=True,
    follows_rows=True,
    intervals=(ANDERSON_RUBIN,),
)
def identify(fit: Fit, *, instrument: Instrument, targets: _Targets, rows: Array | None) -> Fit:
    """One shock for each instrument, which in a draw moves with the residuals' ``rows``."""
    base = fit.base or fit
    places, index = _places(base.design, targets), base.design.row_labels
    values = instrument.checked_on(index) if rows is None else instrument.on(index)[rows]
    if values.shape[1] != len(places) or not present(values).any():
        raise ModelError("the instruments do not match their targets.")
    values, resid = centred(values), base.weighted_resid
    moments = resid.T @ values
    lengths = np.outer(np.linalg.norm(resid[:, places], axis=0), np.linalg.norm(values, axis=0))
    if not lengths.all() or np.linalg.svdvals(moments[places] / lengths).min() < _UNRELATED:
        raise _irrelevant(instrument, targets)
    if base.design.sample.observed is not None:
        # Filled residuals are too smooth for their covariances, but not for a regression.
        moments = base.sigma @ np.linalg.solve(resid.T @ resid, moments)
    impact = impact_of(moments[None], base.sigma[None], places)[0]
    shocks = Shocks(names=tuple(targets), anchors=tuple(places), signs=(1,) * len(places))
    return with_impact(base, impact, shocks=shocks)


def _places(design: Design, targets: list[str]) -> list[int]:
    return [design.names.index(name) for name in targets]


def _irrelevant(instrument: Instrument, targets: list[str]) -> ModelError:
    if len(targets) == 1:
        return ModelError(
            f"the instrument {listed(instrument.names)} is exactly uncorrelated with the residual "
            f"of {listed(targets)}, as one of the model's own regressors would be. An instrument "
            "must be news."
        )
    return ModelError(
        f"the instruments {listed(instrument.names)} cannot tell the shocks to {listed(targets)} "
        "apart: one repeats the others, or is among the model's own regressors."
    )


@batched(STEP)
def identify_draws(draws: Draws, *, instrument: Instrument, targets: list[str]) -> Draws | None:
    """The batch form of :func:`identify`."""
    design = draws.design
    only_constant = design.sample.term_labels in ((), ("const",)) and design.sample.weights is None
    only_constant = only_constant and not design.sample.absorbs
    if draws.rows is None or not (only_constant or _has_every_term(draws)):
        return None
    values, flat = _drawn_instruments(instrument.on(design.row_labels), draws.rows)
    moments = _moments_by_lag(draws, values) if only_constant else values @ draws.weighted_resid()
    failed = flat | ~np.isfinite(moments).all(axis=(1, 2))
    moments[failed] = np.eye(design.k)[: len(targets)]
    impact = impact_of(moments.mT, draws.sigma, _places(design, targets))
    return draws.updated(impact=impact, failed=failed & ~draws.inexact)


def _has_every_term(draws: Draws) -> bool:
    """Whether the residuals follow from the lag matrices, by regression on the terms."""
    labels, terms = draws.design.labels, draws.design.sample.term_labels
    if not set(terms) <= set(labels):
        return False
    return bool(draws.free[:, [labels.index(term) for term in terms]].all())


def _drawn_instruments(values: Array, rows: Array) -> tuple[Array, Array]:
    """``[n, r, T]``, centred as by `centred`, and the draws in which one does not vary."""
    there, columns = present(values), centred(values).T
    drawn = np.take(columns, rows, axis=1)
    if there.all():
        drawn -= drawn.mean(axis=2, keepdims=True)
    else:
        weights = there.astype(float)[rows]
        drawn -= weights * (drawn.sum(axis=2) / weights.sum(axis=1))[..., None]
    varies = np.vecdot(drawn, drawn) > 1e-20 * np.vecdot(columns, columns)[:, None]
    return drawn.transpose(1, 0, 2), ~varies.all(axis=0)


def _moments_by_lag(draws: Draws, values: Array) -> Array:
    """``values @ resid`` without the residuals: a constant drops out, as ``values`` are centred."""
    lags, length = draws.design.lags, draws.series.shape[1] - draws.design.lags
    if length > values.shape[2]:
        # The first rows of a later run have no equation.
        spread = np.zeros((*values.shape[:2], length))
        spread[..., draws.design.positions - lags] = values
        values = spread
    windows = np.lib.stride_tricks.sliding_window_view(draws.series, length, axis=1)
    by_lag = (values[:, None] @ windows.mT)[:, ::-1]
    return by_lag[:, 0] - np.einsum("nlrj,nlij->nri", by_lag[:, 1:], draws.lag_matrices)
