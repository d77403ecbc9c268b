"""Bootstrap bands for lag-augmented projections (Montiel Olea and Plagborg-Møller 2021).

On persistent data a projection's t-ratio is not centred on zero. Its distribution is taken from
samples of a VAR, corrected for bias, in which the true responses are known.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import collected_warnings
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.moving_average import ma_matrices
from causalvar.identification.instruments.instrument import present
from causalvar.models.base.draws import Draws
from causalvar.models.base.sampler import Settings
from causalvar.models.var.dgp import BootstrapDGP
from causalvar.models.var.var import var
from causalvar.projections.regressions import Regressions
from causalvar.resampling.bootstrap import BootstrapSampler, bootstrap_source
from causalvar.resampling.intervals import Bands, bands_of
from causalvar.resampling.run import Drawn, run


@record
class ProjectionRatios:
    """The statistic ``(estimate - truth) / stderr``, ``[n, horizon, response]``."""

    regressions: Regressions
    truth: Array

    def __call__(self, draws: Draws) -> Array:
        """One QR serves all horizons: each takes from it the few rows that it lacks."""
        own, series = self.regressions, draws.series
        starts, terms = own.starts, own.sample.terms_at(own.starts)
        # A unit may have no row to start from.
        terms = terms[:, terms.any(axis=0)]
        columns = [
            np.broadcast_to(terms, (len(series), *terms.shape)),
            *(series[:, starts - lag] for lag in range(1, own.lags + 1)),
            series[:, starts][..., [*own.before, own.impulse]],
        ]
        basis, factor = np.linalg.qr(np.concatenate(columns, axis=2))
        size, ratios = basis.shape[2], np.empty((len(series), *self.truth.shape))
        last = np.broadcast_to(np.eye(size)[:, -1:], (len(series), size, 1))
        totals = np.zeros((*basis.shape[:2], series.shape[2]))
        for horizon, truth in enumerate(self.truth):
            # Each run of a draw starts from real rows, so no lead may cross a break.
            found = own.pairs(horizon, unbroken=True)[0]
            outcomes = series[:, np.where(found, starts + horizon, 0)]
            if own.cumulated:
                totals += outcomes
                outcomes[..., own.cumulated] = totals[..., own.cumulated]
            outcomes[:, ~found], lacking = 0.0, basis[:, ~found]
            cross = np.eye(size) * (1 + 1e-12) - lacking.mT @ lacking
            coef = np.linalg.solve(cross, np.concatenate([basis.mT @ outcomes, last], axis=2))
            fitted = basis @ coef
            weights = fitted[..., -1] * found / factor[:, -1:, -1]
            variance = np.square(weights)[:, None] @ np.square(outcomes - fitted[..., :-1])
            variance *= found.sum() / (found.sum() - size)
            error = coef[:, -1, :-1] / factor[:, -1:, -1] - truth
            ratios[:, horizon] = error / np.sqrt(np.maximum(variance[:, 0], np.finfo(float).tiny))
        ratios[:, 0, [*own.before, own.impulse]] = 0.0
        return ratios


def drawn_ratios(regressions: Regressions, horizon: int, settings: Settings) -> Drawn:
    """The t-ratios of the same projections in draws from a VAR with the lags that were asked."""
    sample = regressions.sample
    # In the draws, each unit's constant is a column.
    columns = len(sample.term_labels) + len(sample.names) * regressions.lags
    limits.within_limit(columns, limits.REGRESSORS, "regressors in a draw", "Use draws=0.")
    if not (complete := present(sample.values) & present(sample.exog)).all():
        sample = sample.only(complete)
    with collected_warnings():
        model = var(sample, regressions.lags - 1, trend=sample.trend)
    source = bootstrap_source(model, settings)
    assert isinstance(source.sampler, BootstrapSampler)
    dgp = source.sampler.dgp
    regressions = dataclasses.replace(regressions, sample=dgp.design.sample)
    statistic = ProjectionRatios(regressions=regressions, truth=_truth(regressions, dgp, horizon))
    cells = source.cells + 3 * dgp.design.nobs * len(dgp.design.labels)
    return run(dataclasses.replace(source, cells=cells, quick=False), [statistic], settings)[0]


def _truth(regressions: Regressions, dgp: BootstrapDGP, horizon: int) -> Array:
    """What the projections estimate in the DGP: a Cholesky shock that comes after ``before``."""
    news = np.linalg.qr(dgp.errors[:, [*regressions.before, regressions.impulse]])[0][:, -1]
    impact = news @ dgp.errors
    impact /= impact[regressions.impulse]
    paths = ma_matrices(dgp.lag_matrices[None], impact[None, :, None], horizon)[0, :, :, 0]
    paths[:, regressions.cumulated] = paths[:, regressions.cumulated].cumsum(axis=0)
    return paths


def studentized_bands(
    point: Array, stderr: Array, ratios: Array, levels: Sequence[float], *, joint: bool
) -> Bands:
    """Equal-tailed percentile-t bands."""
    bands = bands_of(ratios[..., None], levels, "joint" if joint else "percentile")
    return {
        level: (point - high * stderr, point - low * stderr) for level, (low, high) in bands.items()
    }
