"""An instrument on top of a model whose draws are of its parameters, such as a posterior's."""

import dataclasses

import numpy as np

from causalvar.core import seeds
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.identification.instruments.impact import impact_of
from causalvar.identification.instruments.instrument import present
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.model import Model
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.resampling.source import source_of


@record
class InstrumentedSampler:
    """Another sampler's draws, each identified by the covariance of its own residuals.

    That covariance is uncertain too, so the rows get the random weights of the Bayesian bootstrap
    (Rubin 1981). ``values`` are the instruments, and ``table`` is Z, in the rows that have them.
    """

    sampler: Sampler
    values: Array
    table: Array
    targets: list[int]
    seed: int

    def __call__(self, first: int, count: int) -> Parameters:
        """Draws ``first`` to ``first + count - 1``."""
        stream = seeds.stream_of("instrument")
        uniforms = seeds.uniforms(self.seed, stream, first, count, len(self.values))
        return self.identified(self.sampler(first, count), -np.log1p(-uniforms))

    def identified(self, draws: Parameters, weights: Array) -> Parameters:
        """The draws with the impact that these weights ``[n, row]`` give."""
        # A product for each draw, or the last digits would depend on how many are made at once.
        k, means = draws.design.k, weights[:, None] @ self.values / weights.sum(1)[:, None, None]
        sums = ((self.values - means) * weights[..., None]).mT @ self.table
        lags = draws.lag_matrices.mT.reshape(len(draws), -1, k)
        coef = np.concatenate([lags, draws.term_coefficients()], axis=1)
        moments = (sums[..., -k:] - sums[..., :-k] @ coef).mT
        if draws.design.sample.observed is not None:
            # Filled residuals are too smooth for their covariances, but not for a regression.
            resid = self.table[:, -k:] - self.table[:, :-k] @ coef
            moments = draws.sigma @ np.linalg.solve(
                (resid * weights[..., None]).mT @ resid, moments
            )
        return draws.updated(impact=impact_of(moments, draws.sigma, self.targets))


def instrumented_source(
    reduced: Model, values: Array, targets: list[int], settings: Settings
) -> Source:
    """The reduced form's own draws, identified by instruments with these values on its T rows."""
    source, there = source_of(reduced, settings), present(values)
    design = Design(sample=reduced._fit.design.sample, lags=reduced.lags)
    residual_cells = 0 if design.sample.observed is None else 2 * design.nobs * design.k
    sampler = InstrumentedSampler(
        sampler=source.sampler,
        values=values[there],
        table=(design.rows() * design.root_weights)[there],
        targets=targets,
        seed=settings.seed,
    )
    return dataclasses.replace(
        source,
        sampler=sampler,
        centre=sampler.identified(source.centre, np.ones((1, there.sum()))),
        details=[*source.details, "with a Bayesian bootstrap of the instrument"],
        cells=source.cells + 3 * values.size + residual_cells,
    )
